"""Cost against wall time and peak memory, for each method of search, side by side.

    python -m benchmarks.search [SUITE ...] [--seeds N] [--districts FOLDER] [--against CHECKOUT] [--only CASE ...]

Each run is the whole `domes` command in a process of its own. Run it with nothing else running.
"""

import argparse
import contextlib
import csv
import io
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import psutil

from benchmarks import districts, operators
from benchmarks.importing import write_town
from domes_core.commands.importing import import_
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import load_scenario, save_scenario
from domes_core.scenario.schema import Scenario

BEST_KNOWN = {
    "padova": 540_196,
    "padova_retrofit": 491_479,
    "six_nodes": 269_828,
    "village": 735_680,
    "village_pipes": 1_128_770,
    "village_everything": 832_451,
    "village_existing": 428_586,
    "pace_2_9": 75_952_202,
    "pace_2_33": 28_803,
    "pace_2_49": 116_609_813,
    "pace_2_105": 160_756_854,
    "topotherm_forced": 4_625_935,
    "topotherm_economic": 4_066_073,
}
"""EUR a year. `docs/benchmark.md` says where each comes from."""
ACCEPTANCE = ("padova", "padova_retrofit", "six_nodes", "village", "village_pipes")
BUSY = "--busy"
"""Among a row's flags: it runs beside eight processes that only spin."""
HERE = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Measured:
    cost: float | None
    bound: float | None
    first_plan_s: float | None
    wall_s: float
    memory_gb: float
    """The peak of the resident memory of all its processes together."""
    remark: str = ""


def measure(scenario: Path, method: str, seconds: float, *flags: object, checkout: Path = HERE) -> Measured:
    """`method` is a method of `domes solve`, or `pareto`, or `framework`."""
    module = {"framework": ["benchmarks.framework"], "pareto": ["domes_core", "pareto"]}
    command = module.get(method, ["domes_core", "solve", "--method", method])
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log, contextlib.ExitStack() as stack:
        for _ in range(8 * (BUSY in flags)):
            stack.callback(stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"])).kill)
        out, began, peak = Path(folder), time.monotonic(), 0
        arguments = [sys.executable, "-m", *command, scenario.resolve(), "--out", out, "--time-limit", seconds, *flags]
        process = psutil.Popen(
            [str(argument) for argument in arguments if argument != BUSY],
            stdout=subprocess.DEVNULL,
            stderr=log,
            cwd=checkout,
            env=os.environ | {"PYTHONPATH": str(checkout)},
        )
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                for member in family if time.monotonic() > began + 1.1 * seconds + 10 else ():
                    member.kill()
            time.sleep(0.1)
        wall_s = time.monotonic() - began
        log.seek(0)
        lines = log.read().splitlines()
        first_s = next((float(line.split()[0]) for line in lines if " s: " in line and "best" in line), None)
        remark = "" if process.returncode == 0 else "no plan" if process.returncode == 4 else f"failed: {lines[-1:]}"
        if failed := sum("One task of the search failed" in line for line in lines):
            remark += f" {failed} tasks failed"
        if (out / "pareto.csv").exists():
            co2_t = [float(row["co2_t"]) for row in csv.DictReader((out / "pareto.csv").read_text().splitlines())]
            remark, out = (
                f"{len(co2_t)} points, CO2 {co2_t[0]:.0f} to {co2_t[-1]:.0f} t ({co2_t[-1] / co2_t[0] - 1:+.0%})",
                out / "0",
            )
        summary = json.loads((out / "summary.json").read_text()) if (out / "summary.json").exists() else {}
        remark += " converged" * bool(summary.get("converged"))
    return Measured(summary.get("annual_cost"), summary.get("lower_bound"), first_s, wall_s, peak / 1e9, remark)


Row = tuple[str, Path, str, float, tuple[object, ...]]
"""A case's name and file, the method, its time limit, and further flags."""


class Suites:
    def __init__(self, folder: Path, acceptance: Path, seeds: int) -> None:
        self.folder, self.acceptance, self.seeds = folder, acceptance, range(seeds)

    def _file(self, name: str) -> Path:
        """An acceptance district if they are there, else the bundled example of that name."""
        path = self.acceptance / f"{name}.yaml"
        return path if path.exists() else EXAMPLES[name]

    def _saved(self, scenario: Scenario) -> tuple[str, Path]:
        path = self.folder / f"{scenario.name}.zip"
        save_scenario(scenario, path)
        return scenario.name, path

    def _seeded(self, name: str, path: Path, seconds: float, *flags: object, method: str = "evolution") -> list[Row]:
        return [(name, path, method, seconds, (*flags, "--seed", seed)) for seed in self.seeds]

    def _against_long_run(self, scenario: Scenario, seconds: float, long_s: float) -> list[Row]:
        name, path = self._saved(scenario)
        return [*self._seeded(name, path, seconds), (name, path, "evolution", long_s, ("--seed", 99))]

    def _outside(self, names: Iterable[str], seconds: float, *flags: object) -> Iterator[Row]:
        """Those of these cases that are there."""
        for name, folder in product(names, (self.acceptance, self.acceptance.parent / "benchmarks")):
            if (path := folder / f"{name}.yaml").exists():
                yield from self._seeded(name, path, seconds, *flags)

    def acceptance_cases(self) -> Iterator[Row]:
        return self._outside(ACCEPTANCE, 60)

    def quick(self) -> Iterator[Row]:
        return self._outside(ACCEPTANCE, 15)

    def routes(self) -> Iterator[Row]:
        return self._outside((name for name in BEST_KNOWN if name.startswith(("pace", "topotherm"))), 30)

    def villages(self) -> Iterator[Row]:
        yield from self._outside(["village_everything"], 60)
        yield from self._outside(["village_existing"], 30)

    def busy(self) -> Iterator[Row]:
        return self._outside(("padova", "village"), 20, BUSY)

    def options(self) -> Iterator[Row]:
        """Each row has one technology more than the one before, and so should cost no more."""
        for (count, seed), more in product(((20, 1), (200, 2)), range(len(districts.OPTIONS) + 1)):
            name, path = self._saved(districts.houses_with_options(count, seed, districts.OPTIONS[:more]))
            yield name, path, "evolution", 60, ()

    def towns(self) -> Iterator[Row]:
        for count in (1000, 10_000):
            source, path = self.folder / f"{count}.gpkg", self.folder / f"{count}.yaml"
            write_town(source, count)
            with contextlib.redirect_stdout(io.StringIO()):
                import_(path, buildings=source)
            yield from self._seeded(f"{count} imported", path, 180)
        yield f"{count} imported", path, "evolution", 540, ("--seed", 99)

    def examples(self) -> Iterator[Row]:
        for name, path in EXAMPLES.items():
            yield from self._seeded(f"example {name}", path, 60)

    def pipes(self) -> Iterator[Row]:
        for seed in (1, 2):
            yield from self._against_long_run(districts.piped_houses(200, seed), 30, 90)

    def operators(self) -> list[Row]:
        """It has a table of its own."""
        operators.report(self._file("padova"), 60)
        print()
        return []

    def prove(self) -> list[Row]:
        return [
            *self._seeded("padova", self._file("padova"), 120, "--prove"),
            *self._outside(["village_pipes"], 120, "--prove"),
        ]

    def pareto(self) -> list[Row]:
        return self._seeded("padova_retrofit", self._file("padova_retrofit"), 120, "--points", 5, method="pareto")

    def rivals(self) -> Iterator[Row]:
        for method in ("evolution", "paper", "exact", "framework"):
            yield "padova", self._file("padova"), method, 60 if method == "evolution" else 600, ()

    def small(self) -> Iterator[Row]:
        for seed in self.seeds:
            name, path = self._saved(districts.four_nodes(seed))
            for method, seconds in (("exact", 120), ("evolution", 60), ("paper", 100)):
                yield name, path, method, seconds, ()

    def prices(self) -> Iterator[Row]:
        for seed in (1, 2):
            yield from self._against_long_run(districts.repriced(load_scenario(self._file("padova")), seed), 60, 180)

    def shapes(self) -> Iterator[Row]:
        for scenario in (districts.blocks(5, 4), districts.blocks(12, 1, spacing_m=200)):
            yield from self._against_long_run(scenario, 60, 180)

    def size(self) -> Iterator[Row]:
        yield from self._against_long_run(districts.houses(200), 15, 45)
        yield from self._against_long_run(districts.houses(2000), 45, 135)


SUITES: dict[str, Callable[[Suites], Iterator[Row] | list[Row]]] = {
    "acceptance": Suites.acceptance_cases,
    **{
        name: getattr(Suites, name)
        for name in (
            "quick",
            "routes",
            "villages",
            "busy",
            "options",
            "towns",
            "examples",
            "pipes",
            "prove",
            "pareto",
            "rivals",
            "small",
            "prices",
            "shapes",
            "size",
        )
    },
    "operators": Suites.operators,
}


def _cell(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(SUITES)}; by default all")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--districts", type=Path, default=Path("../shared/districts"), help="the acceptance districts")
    parser.add_argument("--against", type=Path, help="another checkout, which runs each row too, right after this one")
    parser.add_argument("--only", nargs="+", metavar="CASE", help="the rows of these cases alone")
    options = parser.parse_args()
    if unknown := set(options.suites) - set(SUITES):
        parser.error(f"there is no suite {', '.join(sorted(unknown))}")

    print("| Case | Run | Limit, s | Wall, s | First plan, s | Memory, GB | EUR a year | Proven gap | Remark |")
    print("|---|---|--:|--:|--:|--:|--:|--:|---|")
    costs: dict[str, dict[tuple[str, float], list[float]]] = {}
    with tempfile.TemporaryDirectory() as folder:
        suites = Suites(Path(folder), options.districts, options.seeds)
        for suite in options.suites or SUITES:
            rows = (row for row in SUITES[suite](suites) if not options.only or row[0] in options.only)
            for (name, path, method, seconds, flags), checkout in product(rows, filter(None, (HERE, options.against))):
                found = measure(path, method, seconds, *flags, checkout=checkout.resolve())
                method += "" if checkout == HERE else f" in {checkout.name}"
                gap = found.cost / found.bound - 1 if found.cost and found.bound and found.bound > 0 else None
                cells = [name, " ".join(map(str, (method, *flags))), f"{seconds:g}", f"{found.wall_s:.1f}"]
                cells += [_cell(found.first_plan_s, ".1f"), f"{found.memory_gb:.2f}", _cell(found.cost, ",.0f")]
                print("|", " | ".join([*cells, _cell(gap, ".2%"), found.remark]), "|", flush=True)
                if found.cost is not None:
                    costs.setdefault(name, {}).setdefault((method, seconds), []).append(found.cost)

    print("\n| Case | Run | Limit, s | Worst seed against the best of this run | Against the best known |")
    print("|---|---|--:|--:|--:|")
    for name, runs in costs.items():
        best = min(min(seeds) for seeds in runs.values())
        known = BEST_KNOWN.get(name) if options.districts.is_dir() else None
        for (method, seconds), seeds in runs.items():
            against = _cell(max(seeds) / known - 1 if known else None, "+.3%")
            print(f"| {name} | {method} | {seconds:g} | {max(seeds) / best - 1:+.2%} | {against} |")


if __name__ == "__main__":
    main()
