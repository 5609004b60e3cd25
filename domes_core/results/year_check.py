"""What running a plan through the real year showed, and that on disk beside the plan."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, Protocol

from pydantic import BaseModel, ConfigDict, Field, model_validator

from domes_core.results.csv_text import as_text, csv_bytes
from domes_core.scenario.files.load_save import write_atomically
from domes_core.scenario.schema import DAYS, HOURS, Scenario

FORMAT = 1
STORED, HOURS_CSV = "year.json", "year_hours.csv"
NOTICED_KW = 1e-3
"""Less than this in an hour is no failure."""
MOST_DEMANDS = 6000
"""With more, the year takes many minutes and gigabytes, and is run only when it is asked for."""
NOT_SHOWN = "This plan is not yet shown to hold in all 8,760 hours."
Kind = Literal["unmet", "surplus"]


class _Plan(Protocol):
    @property
    def fingerprint(self) -> str: ...


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Failure(_Record):
    """The hours in which one node lacks one carrier (`unmet`), or has nowhere to put it (`surplus`)."""

    kind: Kind
    node: str
    name: str
    """The node's name, which may be empty."""
    carrier: str
    hours: tuple[int, ...] = Field(repr=False)
    """Of the year, counted from 0."""
    kw: tuple[float, ...] = Field(repr=False)

    @model_validator(mode="after")
    def _paired(self) -> "Failure":
        if not 0 < len(self.hours) == len(self.kw) or not all(0 <= hour < DAYS * HOURS for hour in self.hours):
            raise ValueError("each hour of the year needs its kW")
        return self

    @property
    def energy_kwh(self) -> float:
        return sum(self.kw)

    @property
    def peak_kw(self) -> float:
        return max(self.kw)

    @property
    def worst_hour(self) -> int:
        return self.hours[self.kw.index(self.peak_kw)]


class Outage(_Record):
    """One day without the largest plant."""

    node: str
    name: str
    technology: str
    size_kw: float
    day: int = Field(ge=1, le=DAYS)
    air_temperature_c: float | None
    """The mean of that day, which is the coldest. None if it is not known: the day is then that of highest demand."""
    lost: tuple[Failure, ...]
    """All demand that goes unmet on that day."""


class YearCheck(_Record):
    """A plan with its sizes fixed, over all 8,760 real hours. Costs are EUR a year."""

    fingerprint: str
    """The plan's."""
    annual_cost: float
    """Without any price on what goes unmet."""
    co2_t: float
    typical_annual_cost: float
    typical_co2_t: float
    co2_cap_t: float | None
    failures: tuple[Failure, ...]
    outage: Outage | None
    """None if the plan has no plant that can be dispatched."""
    demand_kwh: dict[str, float]
    """The year's, for each of the scenario's carriers in their order."""
    run_up_days: tuple[int, ...] = Field(default=(), repr=False)
    """Days on which a store ran down before a lack, or filled before a surplus. Those that matter most are first."""
    renewable_shares: dict[str, float] = {}
    """By network, in the real year."""
    missed_shares: dict[str, float] = {}
    """By network that falls below its least renewable share in the real year: that least share."""
    added_days: tuple[int, ...] = ()
    """The days that `make_it_hold` added for this plan."""
    notes: tuple[str, ...] = ()
    """Why `make_it_hold` ended without a plan that holds."""

    @property
    def holds(self) -> bool:
        """Whether every demand is met, and every surplus used, in every hour."""
        return not self.failures

    @property
    def failing_hours(self) -> tuple[int, ...]:
        return tuple(sorted({hour for failure in self.failures for hour in failure.hours}))

    @property
    def failing_days(self) -> tuple[int, ...]:
        """Counted from 1."""
        return tuple(sorted({hour // HOURS + 1 for hour in self.failing_hours}))

    @property
    def over_cap_t(self) -> float:
        """By how much the real year's CO2 is above the cap, if at all."""
        cap_t = self.co2_cap_t
        return 0.0 if cap_t is None or self.co2_t <= cap_t + 1e-6 * (abs(cap_t) + 10) else self.co2_t - cap_t


def by_hour(failures: Iterable[Failure]) -> dict[tuple[Kind, str], dict[int, float]]:
    """For each kind and carrier: the kW of all nodes together in each failing hour."""
    totals: dict[tuple[Kind, str], dict[int, float]] = {}
    for failure in sorted(failures, key=lambda failure: failure.kind != "unmet"):
        total = totals.setdefault((failure.kind, failure.carrier), {})
        for hour, kw in zip(failure.hours, failure.kw, strict=True):
            total[hour] = total.get(hour, 0.0) + kw
    return totals


def quick_to_check(scenario: Scenario) -> bool:
    return sum(len(node.demand) for node in scenario.nodes) <= MOST_DEMANDS


def with_extra_days(scenario: Scenario, days: Iterable[int]) -> Scenario:
    """The scenario in which these days, too, stand for themselves."""
    time = scenario.time.model_copy(update={"extra_days": tuple(sorted({*scenario.time.extra_days, *days}))})
    return scenario.model_copy(update={"time": time})


def hours_csv(check: YearCheck) -> bytes:
    """A row for each failing hour, node and carrier. `day` is 1-365 and `hour` 0-23."""
    rows = sorted(
        (hour // HOURS + 1, hour % HOURS, as_text(failure.node), as_text(failure.carrier), failure.kind, kw)
        for failure in check.failures
        for hour, kw in zip(failure.hours, failure.kw, strict=True)
    )
    return csv_bytes([("day", "hour", "node", "carrier", "kind", "kw"), *rows])


def check_files(check: YearCheck) -> dict[str, bytes]:
    stored = {"format": FORMAT, "holds": check.holds, **check.model_dump(mode="json")}
    return {HOURS_CSV: hours_csv(check), STORED: json.dumps(stored).encode()}


def write_check(check: YearCheck, folder: str | os.PathLike[str]) -> None:
    """Write `year_hours.csv`, then `year.json`, in the plan's folder."""
    for name, data in check_files(check).items():
        write_atomically(Path(folder) / name, data)


def read_check(folder: str | os.PathLike[str], plan: _Plan) -> YearCheck | None:
    """The check of this very plan. One that is damaged, or from a later version, counts as not made."""
    try:
        stored = json.loads((Path(folder) / STORED).read_text(encoding="utf-8-sig"))
        if stored["format"] == FORMAT and stored["fingerprint"] == plan.fingerprint:
            return YearCheck.model_validate(stored)
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        pass
    return None
