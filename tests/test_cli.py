import json
import signal
import subprocess
import sys

import pandas as pd
import pytest

from domes_core import api
from domes_core.cli import main
from domes_core.results.files import read_plan
from domes_core.results.plan import Progress
from domes_core.scenario.files.load_save import save_scenario
from tests.cases import allows, converter, daily, district, needs, random_district


@pytest.fixture
def domes(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["domes", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        return ended.value.code, printed.out + printed.err

    return run


@pytest.fixture
def file(tmp_path):
    scenario = district(
        {"hub": {"technologies": allows(boiler=50)}, "mill": {"demand": needs("heat", 10)}},
        streets=[("hub", "mill", 100)],
        carriers={"gas": {"import_price": daily(1), "everywhere": True}, "heat": {}},
        technologies={"boiler": converter("gas", "heat", 0.5, 7)},
        networks={"heat": {"cost_per_m": 1}},
    )
    save_scenario(scenario, tmp_path / "district.yaml")
    return tmp_path / "district.yaml"


@pytest.mark.parametrize("method", ["evolution", "exact", "paper"])
def test_solve(domes, file, tmp_path, method):
    status, text = domes("solve", file, "--out", tmp_path / "out", "--method", method, "--prove", "--generations", 2)
    assert (status, "Annual cost: 650 EUR" in text) == (0, True)
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert summary["annual_cost"] == pytest.approx(480 + 70 + 100) == summary["lower_bound"]


def test_check_takes_a_file_or_an_example(domes, file):
    assert domes("check", file) == (0, "District: no faults. Nodes: 2, with demand: 1, streets: 1.\n")
    status, text = domes("check", "six_nodes")
    assert status == 0 and "synthetic" in text


@pytest.mark.parametrize("command", ["check", "solve"])
@pytest.mark.parametrize(
    ("old", "new", "status", "culprits"),
    [
        ("to: mill", "to: mil", 2, ["mil"]),
        ("boiler: {max_size", "kettle: {max_size", 2, ["kettle", "hub"]),
        ("shape: flat", "shape: flet", 2, ["flet", "mill"]),
        ("format: 1", "format: 9", 2, ["format", "9"]),
        ("annual_mwh: 87.6", "annual_mwh: -1", 2, ["annual_mwh", "mill"]),
        ("cost_per_size: 7", "cost_per_size: .nan #", 2, ["cost_per_size", "boiler"]),
        (
            "length_m: 100",
            "lines: {heat: {build: forbidden}}, length_m: 100",
            3,
            ["mill", "heat", "10 kW on 1 January"],
        ),
    ],
)
def test_a_fault_names_its_culprit(domes, file, tmp_path, command, old, new, status, culprits):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))
    code, text = domes(command, file, *(["--out", tmp_path / "out"] if command == "solve" else []))
    assert code == status
    assert all(culprit in text for culprit in culprits) and "Traceback" not in text
    assert not (tmp_path / "out/summary.json").exists()


@pytest.mark.parametrize(
    ("flag", "value"), [("--method", "magic"), ("--time-limit", "0"), ("--time-limit", "nan"), ("--co2-cap-t", "nan")]
)
def test_a_bad_setting_is_named(domes, file, tmp_path, flag, value):
    status, text = domes("solve", file, "--out", tmp_path / "out", flag, value)
    assert status == 2 and flag in text


def test_a_folder_that_cannot_be_made_is_named_before_the_search(domes, file):
    status, text = domes("solve", file, "--out", file)
    assert status == 2 and file.name in text


def test_no_time_is_status_4(domes, file, tmp_path):
    status, text = domes("solve", file, "--out", tmp_path / "out", "--time-limit", 1e-6)
    assert status == 4 and "in time" in text


def test_pareto(domes, tmp_path):
    save_scenario(random_district(0, nodes=2, switched=False), tmp_path / "d.yaml")
    assert domes("pareto", tmp_path / "d.yaml", "--out", tmp_path, "--points", 3, "--workers", 1)[0] == 0
    table = pd.read_csv(tmp_path / "pareto.csv")
    assert list(table.columns) == ["point", "co2_cap_t", "co2_t", "annual_cost"]
    assert len(table) == 3 and table["annual_cost"].is_monotonic_increasing and table["co2_t"].is_monotonic_decreasing
    assert [read_plan(tmp_path / str(point)).co2_t for point in table["point"]] == pytest.approx(
        table["co2_t"].tolist()
    )


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_writes_the_best_plan(tmp_path):
    command = [sys.executable, "-m", "domes_core", "solve", "six_nodes", "--out", tmp_path, "--time-limit", "600"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True) as process:
        assert "best" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 0
    assert read_plan(tmp_path).units


def test_the_best_plan_is_on_the_disk_before_the_search_ends(domes, file, tmp_path, monkeypatch):
    solve, out = api.solve, tmp_path / "out"

    def killed_at_the_end(*arguments, on_progress, **settings):
        plan = solve(*arguments, **settings)
        on_progress(Progress(1, 60, 1, plan))
        raise MemoryError

    monkeypatch.setattr(api, "solve", killed_at_the_end)
    with pytest.raises(MemoryError):
        domes("solve", file, "--out", out, "--evaluations", 3)
    assert read_plan(out).annual_cost == json.loads((out / "summary.json").read_text())["annual_cost"]
