"""Readings and prices that are hard to believe: a question for what is absurd, and a warning for what is odd."""

import numpy as np

from domes_core.errors import ask
from domes_core.importers.series.units import PRICE_UNITS
from domes_core.reading.resample import YEAR_H, Hours
from domes_core.reading.summer_time import moment
from domes_core.reading.timestamps import Stamps
from domes_core.scenario.checks import plausibility

DOUBTFUL = {"gap": "A fault: fill it in from the others", "keep": "Right: keep it"}


def without_outliers(
    values: np.ndarray, stamps: Stamps, place: str, doubtful: str | None, warnings: list[str], *, register: bool
) -> np.ndarray:
    """A meter's values, once the planner has said what its few readings far above the rest are."""
    order = np.argsort(stamps.seconds, kind="stable")
    order = order[~np.isnan(values[order])]
    sizes = values[order]
    if register:
        steps = np.maximum(np.diff(stamps.seconds[order]), 1)
        sizes = np.r_[0, np.diff(sizes).clip(0) / np.maximum(steps / np.median(steps), 1)]
    if not (doubt := plausibility.one_reading(sizes)):
        return values
    far = plausibility.outliers(sizes)
    row = order[far.argmax()]
    when = f"{(time := moment(stamps.seconds[row])).day} {time:%B at %H:%M}"
    problem = (
        f"{doubt.problem} It is {values[row]:,.10g}, on {when}{f', the first of {far.sum():,}' * int(far.sum() > 1)}."
    )
    if doubtful != "gap":
        if doubt.absurd and doubtful is None:
            raise ask(place, problem, "Say whether it is a fault.", "doubtful", DOUBTFUL)
        warnings.append(problem)
        return values
    warnings.append(f"{problem} It was filled in from the others.")
    values = values.copy()
    if register:
        values[order] -= np.cumsum(np.where(far, sizes - np.median(sizes), 0))
    else:
        values[order[far]] = np.nan
    return values


def meter_warnings(hours: Hours) -> list[str]:
    """Of a meter as a whole. It may be a whole country's, whose pattern is all that is wanted."""
    kw = hours.values[:, 0][~np.isnan(hours.values[:, 0])]
    if not kw.any():
        return ["All its values are 0."]
    doubts = [plausibility.PEAK_KW.doubt(float(np.abs(kw).max()))]
    if len(kw) > YEAR_H - 24 and kw.min() >= 0:
        full_load_h = YEAR_H * float(kw.mean() / kw.max())
        doubts.append(plausibility.METER_KWH.doubt(YEAR_H * float(kw.mean())))
        doubts.append(plausibility.FULL_LOAD_HOURS.doubt(full_load_h) if full_load_h < YEAR_H / 2 else None)
    return [f"{doubt.problem} Check the unit and the column." for doubt in doubts if doubt]


def price_warnings(hours: Hours, unit: str, doubtful: str | None, *, unit_given: bool) -> list[str]:
    if not (doubt := plausibility.prices(hours.values[:, 0])):
        return []
    problem = f"It was read as {unit}. {doubt.problem}"
    if doubt.absurd and doubtful != "keep":
        mean = plausibility.price(float(np.nanmean(hours.values)))
        if unit_given or not unit.startswith(("EUR", "ct")) or (mean is None and np.nanmax(np.abs(hours.values)) > 1):
            mend = "Correct the unit or the file, or keep it."
            raise ask(hours.place, problem, mend, "doubtful", {"keep": DOUBTFUL["keep"]})
        others = sorted(PRICE_UNITS, key=lambda other: other == unit)
        raise ask(hours.place, problem, "Say which unit it has.", "unit", others)
    return [problem]
