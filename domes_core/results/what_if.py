"""What the what-if studies find, and how it is stored beside a plan. Costs are EUR a year."""

import csv
import io
import json
import os
import shutil
from pathlib import Path
from typing import Any, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, InstanceOf, model_validator

from domes_core.errors import Fault, ScenarioError
from domes_core.results.csv_text import as_text
from domes_core.results.files import read_plan, write_plan
from domes_core.results.plan import Plan
from domes_core.scenario.files.load_save import write_atomically
from domes_core.scenario.schema import Future

FORMAT = 1
FOLDER = "what-if"


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)


class Outcome(_Record):
    """How one plan fares under one set of inputs. It has a cost only if it keeps every rule and has been audited."""

    state: Literal["priced", "short", "surplus", "over_cap", "under_share", "no_plan", "bad_input", "unknown"] = (
        "unknown"
    )
    annual_cost: float | None = None
    co2_t: float | None = None
    unbalanced_kwh: float | None = None
    """The least demand that goes unmet in a year, or the least renewable output that has nowhere to go."""
    note: str = ""

    @staticmethod
    def of(plan: Plan) -> "Outcome":
        return Outcome(state="priced", annual_cost=plan.annual_cost, co2_t=plan.co2_t)

    @property
    def fails(self) -> bool:
        """Whether the plan is known not to work."""
        return self.state in ("short", "surplus", "over_cap", "under_share", "no_plan")


NOT_REACHED = Outcome(note="The study ended before this was worked out. Allow it more time.")


class _Study(_Record):
    kind: ClassVar[str]
    fingerprint: str = ""
    """Of the plan that was studied, if any."""
    notes: tuple[str, ...] = ()

    def rows(self) -> list[dict[str, Any]]:
        """The figures as a flat table, unrounded."""
        raise NotImplementedError


class End(_Record):
    """The low or the high end of a bar."""

    value: float
    """A factor, or the interest rate or carbon price itself."""
    fixed: Outcome = NOT_REACHED
    reoptimised: Outcome | None = None
    resized: dict[str, tuple[float, float]] = {}
    """The technologies whose total size re-optimising changes: before and after."""


class Bar(_Record):
    parameter: str
    low: End
    high: End


class Sweep(_Study):
    """One parameter changed at a time. The bars that move the cost most come first."""

    kind: ClassVar[str] = "sweep"
    annual_cost: float
    """With nothing changed."""
    bars: tuple[Bar, ...]
    size_units: dict[str, str] = {}
    """By technology."""

    @property
    def ends(self) -> list[tuple[Bar, End]]:
        return [(bar, end) for bar in self.bars for end in (bar.low, bar.high)]

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"parameter": bar.parameter, "end": side, "value": end.value, "plan": which, **outcome.model_dump()}
            for bar in self.bars
            for side, end in (("low", bar.low), ("high", bar.high))
            for which, outcome in (("fixed", end.fixed), ("reoptimised", end.reoptimised))
            if outcome is not None
        ]


class Candidate(_Record):
    """The plan that was made for one future."""

    future: str
    fingerprint: str
    outcomes: dict[str, Outcome]
    """By future."""
    plan: InstanceOf[Plan] | None = Field(default=None, exclude=True, repr=False)
    """None in a study that was read from disk, where the plans have folders of their own."""


class Choice(_Record):
    """A plant, store or line that at least one of the plans builds or enlarges."""

    kind: Literal["unit", "line"]
    name: str
    """The technology or the carrier."""
    place: str
    unit: str
    added: tuple[float, ...]
    """The size that each candidate adds to what exists."""
    plans: int
    """How many candidates build it."""


class Futures(_Study):
    """A plan for each future, and each plan in every future. The first future is the scenario as stated."""

    kind: ClassVar[str] = "futures"
    futures: dict[str, Future]
    candidates: tuple[Candidate, ...]
    choices: tuple[Choice, ...]

    @model_validator(mode="after")
    def _whole(self) -> "Futures":
        if not self.candidates or any(c.outcomes.keys() != self.futures.keys() for c in self.candidates):
            raise ValueError("Each plan needs an outcome in each future.")
        if any(len(choice.added) != len(self.candidates) for choice in self.choices):
            raise ValueError("Each plant and line needs a size in each plan.")
        return self

    def regret(self, candidate: Candidate, future: str) -> float | None:
        """What the plan costs more than the cheapest one known in that future."""
        cost = candidate.outcomes[future].annual_cost
        known = (other.outcomes[future].annual_cost for other in self.candidates)
        return None if cost is None else cost - min(other for other in known if other is not None)

    def worst_regret(self, candidate: Candidate) -> float | None:
        """None unless the plan has a cost in every future in which any plan has one."""
        served = [f for f in self.futures if any(c.outcomes[f].annual_cost is not None for c in self.candidates)]
        regrets = [regret for future in served if (regret := self.regret(candidate, future)) is not None]
        return max(regrets) if len(regrets) == len(served) else None

    @property
    def safest(self) -> Candidate | None:
        """The plan with the least worst regret."""
        rated = [(worst, i) for i, c in enumerate(self.candidates) if (worst := self.worst_regret(c)) is not None]
        return self.candidates[min(rated)[1]] if rated else None

    @property
    def built_in_all(self) -> list[Choice]:
        return [choice for choice in self.choices if choice.plans == len(self.candidates)]

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "plan": number,
                "made_for": candidate.future,
                "future": future,
                "regret": self.regret(candidate, future),
                "worst_regret": self.worst_regret(candidate),
                **outcome.model_dump(),
            }
            for number, candidate in enumerate(self.candidates)
            for future, outcome in candidate.outcomes.items()
        ]


class DaysTrial(_Record):
    typical_days: int
    peak_days: bool
    days: int | None = None
    """All that are modelled, peak days included."""
    outcome: Outcome = NOT_REACHED
    seconds: float | None = None
    meets_peak: bool | None = None
    peak_note: str = ""


class DaysStudy(_Study):
    """One layout, sized and run on more and more typical days (the paper's Fig. 13)."""

    kind: ClassVar[str] = "days"
    annual_cost: float
    """Of the plan whose layout it is."""
    trials: tuple[DaysTrial, ...]

    def rows(self) -> list[dict[str, Any]]:
        return [trial.model_dump(exclude={"outcome"}) | trial.outcome.model_dump() for trial in self.trials]


class SettingsTrial(_Record):
    population: int
    tolerance: float
    outcome: Outcome = NOT_REACHED
    seconds: float | None = None
    evaluations: int | None = None
    """Layouts whose MILP was started."""
    finished: bool = False
    """Whether the method stopped by its own rule, and not for lack of time."""


class SettingsStudy(_Study):
    """The paper's method with other numbers of individuals, a, and tolerances, b (its Fig. 14)."""

    kind: ClassVar[str] = "settings"
    trials: tuple[SettingsTrial, ...]

    def rows(self) -> list[dict[str, Any]]:
        return [trial.model_dump(exclude={"outcome"}) | trial.outcome.model_dump() for trial in self.trials]


Study = Sweep | Futures | DaysStudy | SettingsStudy


def write_study(study: Study, folder: str | os.PathLike[str]) -> None:
    """Write `what-if/KIND.json` and `.csv` in a plan's folder, and the plan for each future in `what-if/plans/N`."""
    home = Path(folder) / FOLDER
    if isinstance(study, Futures):
        _write_plans(study, home)
        built = [
            choice.model_dump(exclude={"added"}) | {f"added_in_plan_{i}": size for i, size in enumerate(choice.added)}
            for choice in study.choices
        ]
        write_atomically(home / "built.csv", csv_bytes(built))
    write_atomically(home / f"{study.kind}.csv", csv_bytes(study.rows()))
    stored = json.dumps({"format": FORMAT, **study.model_dump(mode="json")}, indent=1)
    write_atomically(home / f"{study.kind}.json", stored.encode())


def has_gaps(study: Study) -> bool:
    """Whether it ended before it had come to all its figures."""
    return any(row["note"] == NOT_REACHED.note for row in study.rows())


def has_whole(folder: str | os.PathLike[str], study: Study) -> bool:
    """Whether a study of this kind and plan is stored without gaps. One that was cancelled must not replace it."""
    stored = _read(folder, type(study), study.fingerprint)
    return stored is not None and not has_gaps(stored)


def read_studies(folder: str | os.PathLike[str], plan: Plan) -> list[Study]:
    """The studies of this very plan. One that is damaged, or from a later version, counts as not made."""
    found = (_read(folder, kind, plan.fingerprint) for kind in (Sweep, Futures, DaysStudy, SettingsStudy))
    return [study for study in found if study is not None]


def _read(folder: str | os.PathLike[str], kind: type[Study], fingerprint: str) -> Study | None:
    try:
        stored = json.loads((Path(folder) / FOLDER / f"{kind.kind}.json").read_bytes())
        current = stored["format"] == FORMAT and stored["fingerprint"] == fingerprint
        return kind.model_validate(stored) if current else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def read_candidate(folder: str | os.PathLike[str], study: Futures, number: int) -> Plan:
    """Open one of the plans of a stored comparison of futures."""
    path = Path(folder) / FOLDER / "plans" / str(number)
    plan = read_plan(path)
    if plan.fingerprint != study.candidates[number].fingerprint:
        raise ScenarioError([Fault(str(path), "This plan is from another comparison.", "Compare the futures again.")])
    return plan


def _write_plans(study: Futures, home: Path) -> None:
    for number, candidate in enumerate(study.candidates):
        if candidate.plan is not None:
            write_plan(candidate.plan, home / "plans" / str(number))
    number = len(study.candidates)
    while (left_over := home / "plans" / str(number)).is_dir():
        shutil.rmtree(left_over)
        number += 1


def csv_bytes(rows: list[dict[str, Any]]) -> bytes:
    text = io.StringIO()
    lines = [list(row) for row in rows[:1]] + [[as_text(cell) for cell in row.values()] for row in rows]
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue().encode()
