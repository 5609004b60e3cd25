"""A workbook that LibreOffice has saved comes back whole."""

import io
import re
import shutil
import subprocess

import pytest
from openpyxl import load_workbook

from domes_core.importers.workbook.read import preview_workbook
from domes_core.importers.workbook.write import write_workbook
from domes_core.reading.archives import read_zip
from domes_core.scenario.edits import catalogue_edits, node_edits
from tests.full_district import full_district
from tests.importers.maps.samples import zipped


def awkward():
    scenario = node_edits.change_id(catalogue_edits.set_inputs(full_district(), "pump", ["electricity"]), "home", "007")
    scenario = node_edits.update_nodes(scenario, ["007"], name="=1+1", address="two\nlines", present_heating=" ")
    scenario = node_edits.update_nodes(scenario, ["hub"], name="'a\r\nb", address="TRUE", lon=11.000000123456789)
    return node_edits.update_nodes(scenario, ["bend"], name="#N/A", present_heating="1/2")


def by_libreoffice(data, folder):
    if not (program := shutil.which("soffice")):
        pytest.skip("needs LibreOffice")
    (folder / "a.xlsx").write_bytes(data)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", folder / "a.xlsx"]
    subprocess.run(command, check=True, capture_output=True)
    return (folder / "out" / "a.xlsx").read_bytes()


def as_libreoffice_would(data, _):
    """Switches become formulas, numbers keep 15 digits, styled empty rows follow, and the record is merely hidden."""
    book = load_workbook(io.BytesIO(data))
    book.worksheets[-1].sheet_state = "hidden"
    for sheet in book:
        sheet.cell(sheet.max_row + 40, 3).number_format = "@"
    book.save(buffer := io.BytesIO())
    files, switches = read_zip(buffer.getvalue(), "a.xlsx"), 0
    for name in [name for name in files if name.startswith("xl/worksheets/sheet")]:
        text = re.sub(r'(?<=t="n"><v>)[^<]+', lambda number: f"{float(number[0]):.15G}", files[name].decode())
        for value, word in enumerate(("FALSE", "TRUE")):
            text, found = re.subn(f't="b"><v>{value}', f't="b"><f aca="false">{word}()</f><v>{value}', text)
            switches += found
        files[name] = text
    assert switches > 3
    return zipped(files)


@pytest.mark.parametrize("save", [as_libreoffice_would, by_libreoffice])
def test_it_comes_back_whole_and_still_knows_what_was_exported(save, tmp_path):
    data = save(write_workbook(awkward()), tmp_path)
    for district in (awkward(), node_edits.update_nodes(awkward(), ["007"], name="Renamed since")):
        found = preview_workbook(data, "a.xlsx", district)
        assert (found.scenario, found.warnings) == (district, [])
