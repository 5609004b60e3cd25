"""A buildings file as figures in known units, a row for each building."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from domes_core.errors import ask
from domes_core.importers.maps.attributes import DEMANDS, FIELDS, Column, measure_of, unused_numbers
from domes_core.importers.maps.column_values import numbers
from domes_core.importers.maps.layers import Layer, counted, text_of
from domes_core.importers.maps.overlaps import lying_on
from domes_core.importers.maps.uses import HALLS, JUNCTION, NO_DEMAND, PART, PLANT, read_uses
from domes_core.reading.units import Measure

STOREY_M = 3.0
HOUSE_M2 = 150.0
"""The floor area assumed for a point of which nothing is known."""
OVERLAPS = {"add": "Add their demands up", "largest": "Take the largest"}
_SLIVER_M2 = 1.0
"""Too small to say where it lies. It is noted as a sliver, and has next to no demand."""
_ORDINARY = {"heat": (20, 500), "electricity": (5, 300), "heat_peak": (0.01, 0.25), "electricity_peak": (0.002, 0.2)}
"""kWh or kW for each m2 of the middle building, by which a missing unit is told."""


@dataclass(frozen=True)
class Answers:
    """What the planner has said to the questions that a buildings file can raise."""

    decimal: str | None = None
    overlaps: str | None = None
    doubtful: str | None = None


@dataclass
class Rows:
    """`values` are by field, in kWh, kW, m2, m and h, with NaN where a row has none."""

    layer: Layer
    shapes: np.ndarray
    columns: dict[str, Column]
    uses: list[str]
    values: dict[str, np.ndarray]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    floor_m2: np.ndarray = field(init=False)
    """Stated, or from the ground and the floors."""
    assumed: np.ndarray = field(init=False)
    """Whether the number of floors in that is only assumed."""

    @property
    def footprint_m2(self) -> np.ndarray:
        return np.where((areas := shapely.area(self.shapes)) > 0, areas, np.nan)

    def texts(self, key: str) -> list[str]:
        column = self.columns.get(key)
        return [text_of(cell) for cell in self.layer.columns[column.name]] if column else [""] * len(self.layer)

    def measure(self, key: str) -> Measure | None:
        return measure_of(key, unit) if key in self.columns and (unit := self.columns[key].unit) else None

    def per_area(self, key: str) -> bool:
        return (measure := self.measure(key)) is not None and measure.quantity == "energy_per_area"


def read_rows(
    layer: Layer,
    shapes: np.ndarray,
    columns: Mapping[str, Column],
    answers: Answers,
    floors: float | None,
    *,
    merge: bool,
) -> Rows:
    """`floors` are for the buildings that give none. With `merge`, shapes on one another become one row."""
    notes: list[str] = []
    uses = read_uses(layer, columns["use"].name if "use" in columns else None, notes)
    rows = Rows(layer, shapely.make_valid(shapes), dict(columns), uses, {}, notes)
    for key in (key for key, known in FIELDS.items() if known.units):
        lenient = key in ("floors", "height")
        parts = (
            [numbers(layer, n, answers.decimal, lenient=lenient) for n in columns[key].parts(layer)]
            if key in columns
            else []
        )
        total = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0)) if parts else np.nan
        rows.values[key] = np.full(len(layer), total) * (measure.factor if (measure := rows.measure(key)) else 1)
    _storeys(rows)
    if merge:
        _merge(rows, answers.overlaps)
    set_floor_areas(rows, floors)
    for key in DEMANDS:
        if key in columns and columns[key].unit is None:
            _find_unit(rows, key)
        if rows.per_area(key):
            _times_area(rows, key)
    return rows


def _storeys(rows: Rows) -> None:
    """Stated, or from the height; less those below a part that begins above the ground, as a bridge does."""

    def tag(*names: str) -> np.ndarray:
        layer = replace(rows.layer, columns={"": rows.layer.column(*names) or [None] * len(rows.layer)})
        return np.nan_to_num(numbers(layer, "", lenient=True))

    stated, height = rows.values["floors"], rows.values["height"]
    by_height = np.maximum((np.where(height > 0, height - tag("min height"), np.nan) / STOREY_M).round(), 1)
    by_height[np.isin(rows.uses, list(HALLS))] = 1
    rows.values["floors"] = np.where(stated > 0, np.maximum(stated - tag("building min level"), 1), by_height)


def set_floor_areas(rows: Rows, floors: float | None) -> None:
    storeys, stated = rows.values["floors"], rows.values["floor_area"]
    ground = np.where(np.isnan(rows.footprint_m2), rows.values["roof_area"], rows.footprint_m2)
    rows.assumed = np.isnan(storeys) & ~(stated > 0) & (ground > 0)
    known = storeys[np.isfinite(storeys) & ~np.isin(rows.uses, [*HALLS, NO_DEMAND, PART])]
    if floors:
        usual, how = np.full(len(storeys), floors), f"{floors:g}"
    elif len(known) >= 5:
        usual = np.where(ground < 50, 1, np.median(known))
        how = f"{np.median(known):g}, the median of the others, and 1 below 50 m² of footprint"
    else:
        usual = np.select([ground < 50, ground < 200], [1, 2], 3)
        how = "1 below 50 m² of footprint, 2 below 200 m², else 3"
    rows.floor_m2 = np.where(stated > 0, stated, ground * np.where(rows.assumed, usual, storeys))
    rows.notes[:] = [note for note in rows.notes if not note.startswith("The number of floors")]
    if count := int((rows.assumed & ~np.isin(rows.uses, [NO_DEMAND, PART, PLANT, JUNCTION])).sum()):
        rows.notes.append(f"The number of floors is assumed for {counted(count, 'building')}: {how}.")


def _merge(rows: Rows, answer: str | None) -> None:
    values, layer = rows.values, rows.layer
    stated = np.any([values[key] > 0 for key in DEMANDS], axis=0)
    heated = stated | ~np.isin(rows.uses, [NO_DEMAND, PART])
    groups = lying_on(
        rows.shapes, heated, ~np.isin(rows.uses, [PLANT, JUNCTION]) & ~(rows.footprint_m2 < _SLIVER_M2), layer.title
    )
    if not groups:
        return
    areas = shapely.area(rows.shapes)
    for main, others in groups.items():
        for key in (*DEMANDS, "floor_area"):
            given = [value for value in values[key][[main, *others]] if value > 0]
            differ = len(set(given)) > 1 and key in DEMANDS and not rows.per_area(key)
            if differ and answer is None:
                problem = f"It lies on {layer.rows[main]}, with another figure in '{rows.columns[key].name}'."
                mend = "Say whether they are parts of one building, or the same building twice."
                raise ask(f"{layer.title}, {layer.rows[others[0]]}", problem, mend, "overlaps", OVERLAPS)
            if given:
                values[key][main] = sum(given) if answer == "add" and not rows.per_area(key) else max(given)
        higher = np.nan_to_num(values["floors"][others] - values["floors"][main]).clip(0) * heated[others]
        values["floors"][main] += (higher * areas[others]).sum() / areas[main]  # A tower on its base.
        same = [i for i in others if areas[i] > 0.9 * areas[main] and values["floors"][i] > 0]
        if same and np.isnan(values["floors"][main]):
            values["floors"][main] = values["floors"][same[0]]
        rows.uses[main] = rows.uses[main] or next((rows.uses[i] for i in same if heated[i]), "")
        rows.shapes[main] = shapely.union_all(rows.shapes[[main, *(i for i in others if heated[i] and areas[i])]])
    gone = {i for others in groups.values() for i in others}
    first = next(iter(groups))
    said = f"Taken as part of the building that it lies on: {counted(len(gone), 'shape')}"
    said += f", such as {layer.rows[groups[first][0]]} on {layer.rows[first]}."
    (rows.warnings if heated[list(gone)].any() else rows.notes).append(said)
    kept = [i for i in range(len(layer)) if i not in gone]
    rows.layer, rows.shapes, rows.uses = layer.only(kept), rows.shapes[kept], [rows.uses[i] for i in kept]
    rows.values = {key: column[kept] for key, column in values.items()}


def _find_unit(rows: Rows, key: str) -> None:
    """The unit that makes the middle building an ordinary one: for its area if it has one, and else by its size."""
    values, name = rows.values[key], rows.columns[key].name
    middle = np.median(values[values > 0]) if (values > 0).any() else 0
    if "peak" in key:
        unit, factors = "W" if middle > 2000 else "MW" if 0 < middle < 0.5 else "kW", {"W": 1e-3, "kW": 1.0, "MW": 1e3}
    else:
        unit, factors = (
            "kWh" if middle > (1500 if key == "heat" else 700) else "MWh",
            {"Wh": 1e-3, "kWh": 1.0, "MWh": 1e3},
        )
    if (sized := (values > 0) & (rows.floor_m2 > 0)).any():
        low, high = _ORDINARY[key]
        per_m2 = np.median(values[sized] / rows.floor_m2[sized])
        fitting = [other for other, factor in factors.items() if low / 3 <= per_m2 * factor <= 3 * high]
        # A figure for each m2 does not grow with the building.
        spread = np.log([values[sized], values[sized] / rows.floor_m2[sized]]).std(axis=1)
        specific = low <= middle <= high and (spread[0] < spread[1] / 2 or not low <= 1000 * per_m2 <= high)
        if not fitting or (specific and "peak" not in key):
            problem = f"Column '{name}' names no unit, and the buildings' areas do not show it."
            choices = {f"{name}:{other}": other for other in FIELDS[key].units}
            raise ask(
                rows.layer.title, problem, "Say which unit it is, or choose another column.", f"unit:{key}", choices
            )
        unit = fitting[0]
    said = f"Column '{name}' names no unit. By the size of its values it was read as {unit}."
    (rows.notes if "peak" in key and unit == "kW" else rows.warnings).append(said)
    rows.columns[key] = replace(rows.columns[key], unit=unit)
    rows.values[key] = values * factors[unit]


def _times_area(rows: Rows, key: str) -> None:
    values, name = rows.values[key], rows.columns[key].name
    bare = (values > 0) & np.isnan(rows.floor_m2)
    if bare.any() and bare.sum() == (values > 0).sum():
        problem = f"Column '{name}' is for each m², but no building has a floor area or a footprint."
        if others := unused_numbers(rows.layer, rows.columns):
            raise ask(rows.layer.title, problem, "Choose the column of floor areas.", "column:floor_area", others)
        choices = {"": "Do not use it, and estimate the demand"}
        raise ask(rows.layer.title, problem, "Add a column of floor areas, or do not use it.", f"column:{key}", choices)
    if bare.any():
        how_many = counted(int(bare.sum()), "building")
        rows.warnings.append(f"'{name}' is for each m², and {HOUSE_M2:g} m² were assumed for {how_many} with no area.")
    rows.values[key] = values * np.where(np.isnan(rows.floor_m2), HOUSE_M2, rows.floor_m2)
