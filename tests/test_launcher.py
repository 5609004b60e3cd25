import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from scripts import launcher


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A copy of the files that decide an installation, with each command recorded in place of being run."""
    for name in ("pyproject.toml", "constraints.txt", "package.json", "scripts/hatch_build.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(launcher.ROOT / name, tmp_path / name)
    commands = []

    def call(command, **_):
        commands.append(command)
        for name in {"venv": ["python"], "pip": ["domes"]}.get(command[2] if len(command) > 2 else "", []):
            Path(launcher.program(tmp_path, name)).parent.mkdir(parents=True, exist_ok=True)
            Path(launcher.program(tmp_path, name)).touch()
        return 3 if command[0] == launcher.program(tmp_path, "domes") else 0

    monkeypatch.setattr(subprocess, "call", call)
    monkeypatch.setattr(launcher, "_hand_over", call)
    monkeypatch.setattr(launcher, "_follow", lambda pip, _: subprocess.call(pip))
    monkeypatch.setattr(launcher, "_passes", lambda python, _: Path(python).exists())
    return tmp_path, commands


def test_it_installs_once_and_again_when_more_is_needed(checkout):
    root, commands = checkout

    def installs(*arguments):
        commands.clear()
        launcher.main(list(arguments), root)
        return [command[-1] for command in commands if "pip" in command]

    assert [installs(), installs(), installs("test"), installs("test"), installs()] == [["."], [], [".[dev]"], [], []]
    (root / "constraints.txt").write_text("numpy==3")
    assert installs() == ["."]


def test_arguments_and_exit_status_pass_through(checkout):
    root, commands = checkout
    assert launcher.main(["check", "my district.yaml"], root) == 3
    assert commands[-1] == [launcher.program(root, "domes"), "check", "my district.yaml"]


def test_a_failed_installation_is_tried_again(checkout, monkeypatch):
    root, _ = checkout
    launcher.main([], root)
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: 1)
    with pytest.raises(SystemExit, match="installation failed"):
        launcher.main(["test"], root)
    assert not launcher.is_installed(root, dev=False)


PIP = """
import pathlib, sys, time
for step, line in enumerate(["Collecting numpy>=2 (from domes)", "Installing collected packages: a, b, c"]):
    print(line)
    while not pathlib.Path(str(step)).exists():
        time.sleep(0.01)
sys.exit(7)
"""


def test_an_installation_says_what_it_is_at_while_pip_is_silent(tmp_path, monkeypatch):
    """This pip goes on only once each step has been told twice."""
    said, steps = [], ["Fetching package 1: numpy", "Unpacking 3 packages"]

    def say(words):
        said.append(words)
        for number, step in enumerate(steps):
            if sum(step in one for one in said) > 1 or len(said) > 3000:
                (tmp_path / str(number)).touch()

    monkeypatch.setattr(launcher, "_say", say)
    monkeypatch.setattr(launcher, "TELL_EVERY_S", 0.01)
    assert launcher._follow([sys.executable, "-c", PIP], tmp_path) == 7
    assert all(sum(step in one for one in said) > 1 for step in steps)
    assert said[-1].endswith("collected packages: a, b, c")  # A failure shows pip's last lines.


def test_every_dependency_is_pinned_to_a_version_that_it_allows():
    project = tomllib.loads((launcher.ROOT / "pyproject.toml").read_text())["project"]
    lines = (launcher.ROOT / "constraints.txt").read_text().splitlines()
    pins = {canonicalize_name(name): version for name, version in (x.split("==") for x in lines if x[0] != "#")}
    for wanted in map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier
