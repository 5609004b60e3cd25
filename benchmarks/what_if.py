"""The paper's two studies on small districts, and the time of a sweep against that of a search.

`python -m benchmarks.what_if days`, `settings` or `sweep`. Each prints a Markdown table, within three minutes.
"""

import sys
import time

import domes_core as domes
from benchmarks.districts import four_nodes
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.views.what_if import section

LIMIT_S = 170


def _print(study) -> None:
    shown = section(study)
    table = next(iter(shown.tables.values()))
    for row in (table.columns, ["---"] * table.shape[1], *table.values):
        print("|", " | ".join(row), "|")
    print("", *shown.paragraphs, sep="\n")


def days() -> None:
    _print(domes.study_days(domes.load(EXAMPLES["six_nodes"]), time_limit_s=LIMIT_S))


def settings() -> None:
    _print(domes.study_settings(four_nodes(0), time_limit_s=LIMIT_S))


def sweep() -> None:
    began = time.monotonic()
    plan = domes.solve(domes.load(EXAMPLES["padova"]))
    solved = time.monotonic()
    study = domes.sweep(plan)
    swept_s, solved_s = time.monotonic() - solved, solved - began
    _print(study)
    print(f"The sweep took {swept_s:.1f} s: {swept_s / solved_s:.2f} times the search's {solved_s:.1f} s.")


if __name__ == "__main__":
    {"days": days, "settings": settings, "sweep": sweep}[sys.argv[1]]()
