"""Buildings whose figures are hard to believe: a question for what is absurd, and a warning for what is odd."""

from collections.abc import Callable, Collection, Iterator

import numpy as np

from domes_core.errors import ask
from domes_core.importers.maps.building_rows import Rows, set_floor_areas
from domes_core.importers.maps.layers import counted
from domes_core.importers.maps.uses import JUNCTION, PLANT
from domes_core.scenario.checks import plausibility
from domes_core.scenario.checks.plausibility import Doubt

DOUBTFUL = {"estimate": "Wrong: estimate such figures", "keep": "Right: keep them"}
_MOST_FLOORS = 10
"""Where the floors are only assumed, a demand is absurd if it is so on one floor and on this many."""
_SMALL_KWH, _FEW = 10_000, 0.1
"""Small demands stop no import if their unit was stated, or if they are few: every cadastre has sheds and slivers."""

Check = Callable[[int], Doubt | None]


def check_rows(rows: Rows, answer: str | None, floors: float | None, with_unit: Collection[str] = ()) -> None:
    """Ask, or add warnings. With the answer `estimate`, absurd figures are taken out.

    `with_unit` are the fields whose unit the planner has stated.
    """
    buildings = np.flatnonzero(~np.isin(rows.uses, [PLANT, JUNCTION]))
    for key, check in _checks(rows):
        values = rows.values[key]
        given = buildings[values[buildings] > 0].tolist()
        doubts = {i: doubt for i in given if (doubt := check(i))}
        absurd = [i for i, doubt in doubts.items() if doubt.absurd]
        trusted = key in with_unit or len(absurd) <= _FEW * len(given)
        if key in ("heat", "electricity") and trusted and (values[absurd] < _SMALL_KWH).all():
            absurd = []
        if not doubts:
            continue
        column, first = rows.columns[key], max(absurd or doubts, key=values.__getitem__)
        place = f"{rows.layer.title}, {rows.layer.rows[first]}, column {column.name}"
        problem = doubts[first].problem + (f" It was read as {column.unit}." if column.unit != key else "")
        if len(absurd or doubts) > 1:
            problem += f" Such figures are in {len(absurd or doubts):,} of {counted(len(given), 'building')}."
        if absurd and answer is None:
            mend = f"Correct the column or its unit (--column {key}=NAME:UNIT), or say whether it is right."
            raise ask(place, problem, mend, "doubtful", DOUBTFUL)
        if absurd and answer == "estimate":
            values[absurd] = np.nan
            set_floor_areas(rows, floors)
            problem += " Estimates took their place."
        rows.warnings.append(f"{place}: {problem}")


def _checks(rows: Rows) -> Iterator[tuple[str, Check]]:
    """Each field with a test of a row's value. Areas come first, since the demands are measured against them."""
    values, footprint = rows.values, np.nan_to_num(rows.footprint_m2)
    if "floors" in rows.columns:
        yield "floors", lambda i: plausibility.STOREYS.doubt(values["floors"][i])
    yield "floor_area", lambda i: plausibility.floor_area(values["floor_area"][i], footprint[i])
    yield "roof_area", lambda i: plausibility.roof_area(values["roof_area"][i])
    yield "full_load_hours", lambda i: plausibility.FULL_LOAD_HOURS.doubt(values["full_load_hours"][i])
    for carrier in ("heat", "electricity"):
        yield carrier, _of_demand(rows, carrier)
        yield f"{carrier}_peak", _of_peak(rows, carrier)


def _on_its_area(rows: Rows, i: int, check: Callable[[float], Doubt | None]) -> Doubt | None:
    doubt = check(rows.floor_m2[i])
    if doubt and doubt.absurd and rows.assumed[i]:
        ground = rows.shapes[i].area or rows.values["roof_area"][i]
        absurd = all((other := check(ground * floors)) and other.absurd for floors in (1, _MOST_FLOORS))
        return doubt if absurd else Doubt(False, doubt.problem.replace("cannot be right", "is unusual"))
    return doubt


def _of_demand(rows: Rows, carrier: str) -> Check:
    mwh = rows.values[carrier] / 1000
    bare = mwh[(mwh > 0) & np.isnan(rows.floor_m2)]
    middle = float(np.median(mwh[mwh > 0])) if bare.size else np.nan

    def check(i: int) -> Doubt | None:
        if rows.floor_m2[i] > 0:
            return _on_its_area(rows, i, lambda area: plausibility.demand(mwh[i], area, carrier))
        among = plausibility.OVER_MIDDLE_BUILDING.doubt(mwh[i] / middle)
        return plausibility.worst([plausibility.demand(mwh[i]), plausibility.MIDDLE_BUILDING_MWH.doubt(middle), among])

    return check


def _of_peak(rows: Rows, carrier: str) -> Check:
    kw, kwh = rows.values[f"{carrier}_peak"], rows.values[carrier]
    middle = float(np.median(kw[kw > 0])) if (kw > 0).any() else np.nan

    def check(i: int) -> Doubt | None:
        if kwh[i] >= 0:
            doubt = plausibility.full_load_hours(kwh[i] / 1000, kw[i])
            # A connection or a boiler is often far too large, and that makes no demand wrong.
            small = kwh[i] < _SMALL_KWH and kw[i] < 100 and kwh[i] < kw[i] * 8760
            return Doubt(False, doubt.problem) if doubt and small and len(kw) > 10 else doubt
        if rows.floor_m2[i] > 0:
            return _on_its_area(rows, i, lambda area: plausibility.PEAK_W_M2.doubt(1000 * kw[i] / area))
        return plausibility.worst([plausibility.PEAK_KW.doubt(kw[i]), plausibility.MIDDLE_BUILDING_KW.doubt(middle)])

    return check
