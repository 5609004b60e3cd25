"""Each page's examples run in order, in a folder with a small district, its plan and some files to import.

`docs/architecture.md` says how to write one. Every search is cut to a few layouts, whatever its time limit.
"""

import re
import shlex
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import yaml
from typer.main import get_command

import domes_core
from domes_core import api, cli
from domes_core.search.state import Budget
from tests.cases import InlineExecutor, solved
from tests.docs.pages import PAGES, blocks
from tests.importers.maps.samples import HOUSES, STREETS, placed

LAYOUTS = 3
REACH_OUTSIDE = {"--area", "--scheduler"}


class Inline(InlineExecutor):
    def close(self):
        pass


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    wave = np.round(0.5 + 0.5 * np.sin(np.arange(8760) * np.pi / 12), 2)
    pd.DataFrame({"spot_price": 0.15 + wave / 10, "waste_heat": wave}).to_csv(folder / "series.csv", index=False)
    district = Path(__file__).with_name("district.yaml").read_text(encoding="utf-8")
    (folder / "district.yaml").write_text(f"{district}series: series.csv\n", encoding="utf-8")
    domes_core.write_plan(solved(domes_core.load(folder / "district.yaml")), folder / "plan")

    hours = pd.date_range("2023-01-01", periods=8760, freq="h", name="Time")
    pd.DataFrame({"Italien (Nord) [EUR/MWh]": 80 + 40 * wave}, hours).to_csv(folder / "prices.csv")
    pd.DataFrame({"Heat [kW]": 10 + 20 * wave}, hours).to_csv(folder / "meter.csv")
    for name, features in {"houses.gpkg": HOUSES, "roads.shp": STREETS}.items():
        shapes, values = zip(*features, strict=True)
        gpd.GeoDataFrame(list(values), geometry=list(map(placed, shapes)), crs=4326).to_file(folder / name)
    (folder / "nodes.csv").write_text("id,x,y,heat_kwh\na,0,0,20000\nb,50,0,30000\n")
    (folder / "pipes.csv").write_text("from,to,length\na,b,50\n")
    return folder


@pytest.fixture
def reader(files, tmp_path, monkeypatch):
    """Someone who follows a page."""
    monkeypatch.chdir(shutil.copytree(files, tmp_path / "work"))
    monkeypatch.setattr(api, "LocalExecutor", lambda slots: Inline())
    monkeypatch.setattr(api, "Budget", lambda *a, **k: replace(Budget(*a, **k), seconds=3600, evaluations=LAYOUTS))
    return Reader(monkeypatch)


class Reader:
    def __init__(self, monkeypatch):
        self.monkeypatch = monkeypatch
        self.variables = {}

    def follow(self, page):
        for block in blocks(page):
            try:
                if block.language in ("python", "sh", "yaml"):
                    getattr(self, block.language)(block)
            except Exception as error:
                error.add_note(f"In the example at {page.name}, line {block.line}")
                raise

    def python(self, block):
        code = compile(block.text, "the example", "exec")
        if block.runs:
            exec(code, self.variables)

    def sh(self, block):
        for line in block.text.replace("\\\n", " ").splitlines():
            if called := re.match(r"(?:domes|python run\.py)\s+(?!test\b|install\b)([a-z].*)", line):
                name, *arguments = shlex.split(called[1], comments=True)
                get_command(cli.app).commands[name].make_context(name, list(arguments))
                if block.runs and not REACH_OUTSIDE & set(arguments):
                    self.domes(name, *arguments)

    def yaml(self, block):
        given, file = yaml.safe_load(block.text), Path("district.yaml")
        if not block.runs:
            return
        if "format" in given:
            file, text = Path("whole.yaml"), block.text
        else:
            text = yaml.safe_dump(merged(yaml.safe_load(file.read_bytes()), given), sort_keys=False)
        file.write_text(text, encoding="utf-8")
        self.domes("check", str(file))

    def domes(self, *arguments):
        self.monkeypatch.setattr(sys, "argv", ["domes", *arguments])
        with pytest.raises(SystemExit) as ended:
            cli.main()
        assert not ended.value.code, f"domes {shlex.join(arguments)}"


def merged(base, fragment, key=None):
    """Mappings are merged key by key and nodes by their ids, and streets are added."""
    if key == "nodes":
        return list(merged(*({node["id"]: node for node in nodes} for nodes in (base, fragment))).values())
    if key == "streets":
        return base + fragment
    if isinstance(base, dict) and isinstance(fragment, dict):
        return base | {name: merged(base.get(name), value, name) for name, value in fragment.items()}
    return fragment


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.stem)
def test_the_examples_run(page, reader):
    reader.follow(page)


@pytest.mark.parametrize(
    "example",
    [
        "```python\nimport domes_core\ndomes_core.optimise\n```",
        "```sh\ndomes check nowhere.yaml\n```",
        "<!-- not run: slow -->\n```sh\ndomes solve padova --out plan --quickly\n```",
        "```yaml\nnodes: [{id: school, technologies: {boilr: {max_size: 1}}}]\n```",
    ],
)
def test_a_wrong_example_fails(example, reader):
    Path("page.md").write_text(f"# A page\n\n{example}\n")
    with pytest.raises(Exception, match="In the example at page"):
        reader.follow(Path("page.md"))
