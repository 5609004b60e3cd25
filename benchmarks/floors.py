"""`python -m benchmarks.floors` tries DOMES with the oldest version of each dependency that `pyproject.toml` allows.

It installs them into a new environment with `uv`, which must be on the PATH, and runs a sample of the tests there that
reaches every dependency. It needs a POSIX system and the package registry.
"""

import argparse
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SAMPLE = [
    "tests/test_cli.py",
    "tests/commands/test_importing.py",
    "tests/commands/test_series.py",
    "tests/compatibility",
    "tests/exports",
    "tests/importers/maps/test_map_files.py",
    "tests/importers/series/test_weather_files.py",
    "tests/importers/test_services.py",
    "tests/importers/workbook/test_workbook.py",
    "tests/jobs/test_runs.py",
    "tests/reading/test_code_pages.py",
    "tests/ui/map/test_maps.py",
    "tests/views/test_charts.py",
]


def uv(*arguments: object, **options: object) -> subprocess.CompletedProcess:
    return subprocess.run(["uv", "--quiet", *map(str, arguments)], cwd=ROOT, check=True, **options)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tests", nargs="*", default=SAMPLE, help="run these tests, in place of the sample")
    tests = parser.parse_args().tests
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    with tempfile.TemporaryDirectory() as scratch:
        python = Path(scratch, "bin", "python")
        uv("venv", "--python", sys.executable, scratch)
        uv("pip", "install", "--python", python, "--resolution", "lowest-direct", "--only-binary", ":all:", *wanted)
        uv("pip", "install", "--python", python, "pytest", "pytest-xdist", "hypothesis", "psutil")
        uv("pip", "install", "--python", python, "--no-deps", "--editable", ROOT)
        installed = uv("pip", "freeze", "--python", python, capture_output=True, text=True).stdout.split()
        print(*(pin for pin in installed if any(line.startswith(pin.split("==")[0]) for line in wanted)), flush=True)
        raise SystemExit(subprocess.call([python, "-m", "pytest", "-q", *tests], cwd=ROOT))


if __name__ == "__main__":
    main()
