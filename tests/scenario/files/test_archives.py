import gzip
import io
import os
import stat
import struct
import zipfile

import numpy as np
import pytest

from domes_core.errors import ScenarioError
from domes_core.reading import limits
from domes_core.reading.archives import plain_spreadsheet, read_arrays, read_file, read_zip
from domes_core.reading.table import read_table
from domes_core.results.files import read_plan
from domes_core.scenario.files.load_save import from_uploads, load_scenario, read_draft, save_scenario, unpack
from tests.scenario.packing import claiming, within_memory, zipped

METHODS = [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_read_and_checked(method):
    files = {"a": bytes(range(256)) * 50, "empty": b"", "b": b"content"}
    assert read_zip(zipped(files | {"folder/": b""}, method), "a.zip") == files
    for other in (b"CONTENT", b"content and more"):
        with pytest.raises(ScenarioError, match="damaged"):
            read_zip(claiming(zipped(files, method), other), "a.zip")


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_a_file_gets_no_more_room_than_it_claims(method):
    liar = claiming(zipped({"a": bytes(20_000_000)}, method), bytes(10))
    with within_memory(8):
        assert read_zip(liar, "a.zip") == {"a": bytes(10)}
        plain = plain_spreadsheet(liar, "a.xlsx")
        assert zipfile.ZipFile(io.BytesIO(plain)).read("a") == bytes(10)


def test_files_that_share_their_bytes_are_refused():
    data = zipped({"a": bytes(1000)}, zipfile.ZIP_STORED)
    start, end = data.index(b"PK\x01\x02"), data.index(b"PK\x05\x06")
    listed = data[start:end] * 3
    data = data[:start] + listed + struct.pack("<4s4H2IH", b"PK\x05\x06", 0, 0, 3, 3, len(listed), start, 0)
    with pytest.raises(ScenarioError, match="damaged"):
        read_zip(data, "a.zip")


def test_gzip_is_not_unpacked():
    with pytest.raises(ScenarioError, match="packed with gzip"):
        read_table(gzip.compress(b"a\n1\n2\n"), "a.csv.gz")


def test_uploads_that_add_up_to_too_much(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1500)
    with pytest.raises(ScenarioError, match="The upload: It unpacks to more"):
        from_uploads({f"{name}.zip": zipped({name: bytes(1000)}) for name in "ab"})


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_a_pipe_is_no_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    held = os.open(tmp_path / "pipe", os.O_RDWR)  # Or opening it would wait for ever.
    with pytest.raises(ScenarioError, match="no file"):
        read_file(tmp_path / "pipe", "Series")
    os.close(held)


class Starts:
    def __init__(self, canary):
        self.canary = canary

    def __reduce__(self):
        return os.mkdir, (str(self.canary),)


def test_arrays_are_numbers_of_their_stated_shape(tmp_path):
    def saved(*arrays):
        np.savez(buffer := io.BytesIO(), *arrays)
        return buffer.getvalue()

    arrays = read_arrays(saved(np.arange(3.0), np.arange(6).reshape(2, 3).T), "a.npz")
    assert {name: a.tolist() for name, a in arrays.items()} == {"arr_0": [0, 1, 2], "arr_1": [[0, 3], [1, 4], [2, 5]]}
    huge = io.BytesIO()
    np.lib.format.write_array_header_1_0(huge, {"descr": "<f8", "fortran_order": False, "shape": (10**13,)})
    pickled = saved(np.array([Starts(tmp_path / "started")]))
    for data in (pickled, saved(np.array(["text"])), zipped({"arr_0.npy": huge.getvalue()})):
        with pytest.raises(ScenarioError, match="more than numbers"):
            read_arrays(data, "a.npz")
    assert not (tmp_path / "started").exists()


def test_yaml_tags_start_nothing(tmp_path):
    text = f"format: 1\nname: !!python/object/apply:os.mkdir ['{tmp_path / 'started'}']"
    with pytest.raises(ScenarioError, match="name"):
        from_uploads({"a.yaml": text.encode()})
    assert from_uploads({"a.yaml": b"format: 1\nname: !!python/name:os.getcwd here"}).name == "here"
    assert not (tmp_path / "started").exists()


@pytest.mark.parametrize("key", ["series: '{}'", "time: {{day_map: '{}'}}"])
def test_a_zip_file_reads_nothing_beside_it(tmp_path, monkeypatch, key):
    canary = tmp_path / "canary.csv"
    canary.write_text("day,represented_by\n" + "1,1\n" * 8760)
    monkeypatch.chdir(tmp_path)
    for path in (canary, "canary.csv", f"../{tmp_path.name}/canary.csv", canary.as_uri()):
        (tmp_path / "a.zip").write_bytes(zipped({"a.yaml": "format: 1\n" + key.format(path)}))
        with pytest.raises(ScenarioError, match="did not come with the scenario"):
            load_scenario(tmp_path / "a.zip")
    link = zipfile.ZipInfo("link.csv")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    with pytest.raises(ScenarioError, match="no column of numbers"):
        unpack(zipped({"a.yaml": "format: 1\n" + key.format("link.csv"), link: "canary.csv"}))


def test_a_strangers_scenario_is_saved_only_in_its_own_folder(tmp_path):
    canary, folder = tmp_path / "canary.csv", tmp_path / "own"
    canary.write_text("untouched")
    folder.mkdir()
    (folder / "canary.csv").symlink_to(canary)
    for path in ("../canary.csv", str(canary)):
        scenario = unpack(zipped({"a.yaml": f"format: 1\nseries: '{path}'", path: "a\n" + "1\n" * 8760}))
        save_scenario(scenario.model_copy(update={"series": path}), folder / "a.yaml")
    assert canary.read_text() == "untouched"
    assert sorted(os.listdir(tmp_path)) == ["canary.csv", "own"]
    assert read_draft(folder / "a.yaml").tables.columns["a"].sum() == 8760


def test_a_plan_that_unpacks_hugely(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "PLAN_BYTES", 1000)
    (tmp_path / "plan.zip").write_bytes(zipped({"plan.json": " " * 1001}))
    with pytest.raises(ScenarioError, match="unpacks to more"):
        read_plan(tmp_path)
    (tmp_path / "plan.zip").write_bytes(bytes(1001))
    with pytest.raises(ScenarioError, match="is larger than"):
        read_plan(tmp_path)
