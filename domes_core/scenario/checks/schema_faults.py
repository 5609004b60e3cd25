"""From a parsed file to a scenario, with each misfit in the planner's words.

What does not fit is replaced by a harmless stand-in, so that the rest can still be checked in the same run.
"""

from dataclasses import replace
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from domes_core.errors import Code, Fault, KeyPath
from domes_core.reading import limits
from domes_core.scenario import schema
from domes_core.scenario.locations import SECTIONS, Location, of_entry
from domes_core.scenario.schema import FORMAT, KINDS, Part, Scenario
from domes_core.scenario.wording import closest

STAND_IN = "\0"
"""A name in place of one that did not fit. A fault that mentions it only follows from an earlier one."""

_CODES: dict[str, Code] = {"missing": "missing", "union_tag_not_found": "missing", "extra_forbidden": "unknown_key"}
_FACTORS = ("import_prices", "export_prices", "technology_costs", "network_costs", "demands")
_STAND_INS: dict[str | int, Any] = {
    **dict.fromkeys(("id", "from", "to", "input", "output", "carrier", "rated_on", "shape", "profile"), STAND_IN),
    **dict.fromkeys(("import_price", "export_price", "availability", "supply_c", "source_c"), STAND_IN),
    **dict.fromkeys(("lon", "lat", "cost_per_size", "cost_per_m", "annual_mwh", "length_m"), 0),
    **dict.fromkeys(("lifetime_years", "slope", "format"), 1),
    **dict.fromkeys(("temperature_c", "irradiation_kwh_m2"), (0,) * 12),
    "max_size": 1e300,
    "capacity_kw": 1,
    "name": STAND_IN,
    "outputs": {STAND_IN: {"slope": 1}},
    "carnot": {"supply_c": 1, "source_c": 0},
}
_WORDS: dict[str | int, str] = {
    "annual_mwh": "annual demand",
    "max_size": "largest size",
    "min_size": "least size",
    "min_load": "minimum load",
    "cost_per_size": "cost per unit of size",
    "cost_per_kw_m": "cost per kW and metre",
    "cost_per_m": "cost per metre",
    "cost_per_kw": "cost per kW",
    "loss_per_m": "loss per metre",
    "loss_w_m": "standing loss",
    "capacity_kw": "capacity",
    "cross_section_mm2": "cross-section",
    "sizes": "list of sizes",
    "lifetime_years": "lifetime",
    "om_share": "share for operation and maintenance",
    "existing_kw": "existing capacity",
    "max_kw": "largest capacity",
    "length_m": "length",
    "lon": "longitude",
    "lat": "latitude",
    "from": "first node",
    "to": "last node",
    "rated_on": "rated output",
    "co2_cap_t": "CO2 cap",
    "import_co2": "emission factor",
    "export_co2": "emission credit",
    "typical_days": "number of typical days",
    "temperature_c": "list of monthly temperatures",
    "irradiation_kwh_m2": "list of monthly irradiation",
    "outputs": "group of outputs",
    "periods": "list of periods",
    "from_hour": "first hour",
    "to_hour": "hour at which the period ends",
    "days": "choice of days",
    "months": "list of months",
    "max_import_kw": "import limit",
    "max_export_kw": "export limit",
    "grant_share": "share that a grant pays",
    "min_lift_k": "least lift",
    "peak_days": "switch for peak days",
    "extra_days": "list of extra days",
    "supply_c": "supply temperature",
    "source_c": "source temperature",
    "return_c": "return temperature",
    "ground_c": "ground temperature",
    "max_velocity_m_s": "highest velocity",
    "max_pressure_drop_pa_m": "highest pressure drop",
    "roughness_mm": "roughness",
    "construction_year": "year of construction",
    "floor_area_m2": "floor area",
    "roof_area_m2": "roof area",
    "loss_per_hour": "standing loss",
    "slope": "efficiency",
    "insulation_w_m_k": "conductivity of the insulation",
    "voltage_kv": "voltage",
    "max_voltage_drop": "highest voltage drop",
    **{key: f"group of {key.replace('_', ' ')}" for key in ("tariffs", "futures")},
    **dict.fromkeys(_FACTORS, "group of factors"),
}
_ENTRIES: dict[str | int, str] = {
    "months": "month",
    "extra_days": "day",
    "periods": "period",
    "sizes": "size",
    "stages": "stage",
}
_SHARES = {
    "interest_rate", "min_load", "loss_per_hour", "charge_efficiency", "discharge_efficiency", "grant_share",
    "pump_efficiency", "max_voltage_drop",
}  # fmt: skip
_WANTED: dict[str | int, str] = {
    "from_hour": "a whole hour from 0 to 23, such as 8",
    "to_hour": "a whole hour from 1 to 24, such as 20; midnight is 24",
    "periods": "a list, such as [{from_hour: 8, to_hour: 20, import_price: 0.3}]",
    "months": "a list of numbers from 1 to 12, such as [11, 12, 1]",
    "extra_days": "a list of days from 1 to 365, such as [15, 200]",
    "pipe": "a group of keys, such as {supply_c: 80, return_c: 50}, or {} for the defaults",
    "cable": "a group of keys, such as {voltage_kv: 0.4}, or {} for the defaults",
}
"""What to give for these fields, whichever way their value is wrong."""
_LIMITS = {
    "greater_than_equal": "{ge:g} or more",
    "greater_than": "more than {gt:g}",
    "less_than": "less than {lt:g}",
    "less_than_equal": "at most {le:g}",
    "literal_error": "{expected}",
    "too_short": "at least {min_length} entries",
    "too_long": "at most {max_length} entries",
}
_TYPES = {
    "finite": "a finite number",
    "float": "a number with a decimal point and no unit, such as 12.5",
    "int": "a whole number",
    "bool": "true or false",
    "string": "a name or text",
    "tuple": "a list, such as [a, b]",
    "dict": "a group of keys, such as {key: value}",
    "model": "a group of keys, such as {key: value}",
}


def fit_schema(data: dict[str, Any]) -> tuple[Scenario | None, list[Fault]]:
    """The scenario and its misfits. If there are any, the scenario holds stand-ins and is only good for checking."""
    _tidy(data)
    faults: list[Fault] = []
    mended: set[KeyPath] = set()
    for _ in range(10):
        try:
            return Scenario.model_validate(data), faults
        except ValidationError as error:
            mend = "Check that it is a scenario of DOMES."
            if too_many := list(limits.excess("Scenario", error.error_count(), limits.MISFITS, "faults", mend)):
                return None, [replace(fault, code="too_many") for fault in too_many]
            misfits = _misfits(data, error.errors())
        slips = {
            path: _meant_key(data, path) for path, misfit in misfits.items() if misfit["type"] == "extra_forbidden"
        }
        meant = {(*path[:-1], key) for path, key in slips.items() if key}
        for path, misfit in misfits.items():
            if path not in meant and not any(path[:end] in mended for end in range(len(path) + 1)):
                faults.append(_fault(data, path, misfit, slips.get(path)))
        for path, misfit in misfits.items():
            if path not in meant:
                mended.add(_mend(data, path, misfit, slips.get(path)))
    return None, faults


def refusals(error: ValidationError) -> list[str]:
    """Why an edit's values do not fit, with shares in percent as the app shows them."""
    found: dict[str, str] = {}
    for misfit in error.errors():
        key = next((step for step in reversed(misfit["loc"]) if step in FIELDS), "value")
        kind, value, bounds = misfit["type"], misfit["input"], misfit.get("ctx", {})
        words, shown = _WORDS.get(key, str(key).replace("_", " ")), _shown(value)
        if isinstance(value, int | float):
            shown = f"{100 * value:g} %" if key in _SHARES else f"{value:g}"
        if kind.startswith(("greater", "less")) and key in _SHARES:
            wanted = _LIMITS[kind].format(**{name: 100 * bound for name, bound in bounds.items()}) + " %"
        elif kind in _LIMITS:
            wanted = _LIMITS[kind].format(**bounds)
        else:
            wanted = {"float": "a number"}.get(sort := kind.split("_")[0], _TYPES.get(sort, "another value"))
        if words not in found or not kind.endswith("_type"):  # A union has an error for each of its members.
            found[words] = f"The {words} cannot be {shown}. Give {wanted}."
    return list(found.values())


def _inner(annotation: Any) -> type[Part] | None:
    if isinstance(annotation, type) and issubclass(annotation, Part):
        return annotation
    return next((found for argument in get_args(annotation) if (found := _inner(argument))), None)


def _keys(model: type[Part]) -> list[str]:
    return [field.alias or name for name, field in model.model_fields.items() if name != "tables"]


_PARTS = [part for part in vars(schema).values() if isinstance(part, type) and issubclass(part, Part)]
FIELDS = {key for part in _PARTS for key in _keys(part)}
_GROUPS = {"carriers", "technologies", "networks", "demand", "connections", "lines", "outputs", "tariffs", "futures"}


def _tidy(data: dict[str, Any]) -> None:
    if data.get("format") in ("1", "1.0"):
        data["format"] = FORMAT
    _drop_empty(data, False)


def _drop_empty(data: Any, named: bool) -> None:
    """A field without a value takes its default, and a name without a value is an empty group."""
    for key, value in list(data.items() if isinstance(data, dict) else enumerate(data)):
        if isinstance(value, dict | list):
            _drop_empty(value, not named and key in _GROUPS)
        elif value is None and named:
            data[key] = {}
        elif value is None and key in FIELDS:
            del data[key]


def _get(data: Any, path: KeyPath) -> Any:
    for key in path:
        if isinstance(data, dict):
            data = data.get(key)
        else:
            data = data[key] if isinstance(data, list) and isinstance(key, int) and key < len(data) else None
    return data


def _misfits(data: dict[str, Any], errors: list[ErrorDetails]) -> dict[KeyPath, ErrorDetails]:
    """One error for each place in the file. Pydantic gives one for each member of a union that it tried."""
    found: dict[KeyPath, ErrorDetails] = {}
    for error in errors:
        steps = error["loc"]
        if steps[0] == "technologies" and len(steps) > 2:
            steps = steps[:2] + steps[3:]
        path: KeyPath = ()
        for position, step in enumerate(steps, 1):
            here = _get(data, path)
            absent = position == len(steps) and error["type"] == "missing" and isinstance(here, dict)
            if absent or (step in here if isinstance(here, dict) else isinstance(here, list) and isinstance(step, int)):
                path += (step,)
        if error["type"].startswith("union_tag"):
            path += ("kind",)
        if path not in found or (found[path]["type"].endswith("_type") and not error["type"].endswith("_type")):
            found[path] = error
    above = {path[:end] for path in found for end in range(len(path))}
    return {path: error for path, error in found.items() if path not in above}


def _model(data: dict[str, Any], path: KeyPath) -> type[Part]:
    """The part of the schema that the group at `path` should fit."""
    model: type[Part] = Scenario
    steps = list(path)
    if steps[:1] == ["technologies"] and len(steps) > 1:
        model, steps = KINDS[_get(data, (*path[:2], "kind"))], steps[2:]
    while steps:
        key = str(steps.pop(0))
        model = _inner(model.model_fields[key].annotation) or model
        if key in _GROUPS or key in ("nodes", "streets", "periods"):
            steps = steps[1:]
    return model


def _meant_key(data: dict[str, Any], path: KeyPath) -> str | None:
    given = _get(data, path[:-1])
    return closest(str(path[-1]), [key for key in _keys(_model(data, path[:-1])) if key not in given])


def _shown(value: Any) -> str:
    if isinstance(value, dict | list | tuple):
        return f"a {'group' if isinstance(value, dict) else 'list'} of {len(value)}"
    return "empty" if value is None or value == "" else f"'{str(value)[:60]}'"


def _fault(data: dict[str, Any], path: KeyPath, error: ErrorDetails, meant: str | None) -> Fault:
    problem, mend = _words(data, path, error, meant)
    return _location(data, path).fault(_CODES.get(error["type"], "invalid_value"), problem, mend)


def _location(data: dict[str, Any], path: KeyPath) -> Location:
    if len(path) > 1 and path[0] in SECTIONS:
        return of_entry(str(path[0]), path[1]).at(*path[2:])
    if len(path) > 1 and isinstance(position := path[1], int) and path[0] == "nodes":
        name = _get(data, ("nodes", position, "id"))
        node = str(name) if isinstance(name, str) and name not in ("", STAND_IN) else None
        return Location(f"Node {node}" if node else f"Node number {position + 1} in the list", path, node=node)
    if len(path) > 1 and isinstance(position := path[1], int) and path[0] == "streets":
        ends = [_get(data, ("streets", position, key)) for key in ("from", "to")]
        named = all(isinstance(end, str) and end != STAND_IN for end in ends)
        owner = f"Street {ends[0]}-{ends[1]}" if named else f"Street number {position + 1} in the list"
        return Location(owner, path, street=position)
    return Location("Scenario", path)


def _words(data: dict[str, Any], path: KeyPath, error: ErrorDetails, meant: str | None) -> tuple[str, str]:
    key, kind, value = path[-1], error["type"], _get(data, path)
    words = _WORDS.get(key, key.replace("_", " ") if key in FIELDS and isinstance(key, str) else "value")
    field = path[-2] if isinstance(key, int) and path[-2] in ("months", "extra_days") else key
    if len(path) == 4 and path[0] == "futures":
        return f"The factor on {key} is {_shown(value)}.", "Give a number from 0 up, such as 1.2 for 20 % more."
    if isinstance(key, int):
        words = _ENTRIES.get(path[-2], words)
    if path == ("format",):
        if kind == "missing":
            return "The file does not say which format it has.", f"Begin it with `format: {FORMAT}`."
        mend = f"Write `format: {FORMAT}`, or update DOMES if a later version wrote the file."
        return f"Format {_shown(value)} is unknown.", mend
    if kind == "extra_forbidden" or path == ("tables",):
        if str(key).isdigit() and value is None:
            return f"A comma splits a number before '{key}'.", "Write numbers as 1234.5, with no comma."
        known = ", ".join(_keys(_model(data, path[:-1])))
        return (
            f"'{key}' is not a key here.",
            f"Did you mean '{meant}'?" if meant else f"Remove it, or use one of {known}.",
        )
    if kind.startswith("union_tag"):
        *others, last = KINDS
        return f"The kind is {_shown(value)}.", f"Give {', '.join(others)} or {last}."
    if kind == "missing" and isinstance(key, str):
        return f"The {words} is missing.", f"Add `{key}`."
    if "path" in path[2:3] and kind in ("missing", "too_long", "tuple_type"):
        return "A bend is not a pair of numbers.", "Write the path as [[lon, lat], [lon, lat]]."
    if field in _WANTED:
        wanted = _WANTED[field]
    elif kind in _LIMITS:
        wanted = _LIMITS[kind].format(**error["ctx"]) + (", as a share: 0.05 for 5 %" if key in _SHARES else "")
    elif str(value).lower().lstrip("+-") in (".nan", ".inf"):
        wanted = _TYPES["finite"]
    else:
        wanted = _TYPES.get(kind.split("_")[0], f"a valid value ({error['msg']})")
    return f"The {words} is {_shown(value)}.", f"Give {wanted}."


def _optional_whole(path: KeyPath) -> KeyPath:
    """The periods, pipe or cable that the path lies in. No stand-in is harmless there, but going without them is."""
    if path[0] == "nodes" and path[2:3] == ("tariffs",) and path[4:5] == ("periods",):
        return path[:5]
    within = (("carriers", "periods"), ("networks", "pipe"), ("networks", "cable"))
    return path[:3] if path[:1] + path[2:3] in within else ()


def _mend(data: dict[str, Any], path: KeyPath, error: ErrorDetails, meant: str | None) -> KeyPath:
    """Put a stand-in for the misfit, and return the place that now holds it."""
    if error["type"].startswith("union_tag"):
        data["technologies"][path[1]] = {"kind": "storage", "carrier": STAND_IN}
        return path[:2]
    if whole := _optional_whole(path):
        _get(data, whole[:-1]).pop(whole[-1], None)
        return whole
    if path[0] == "technologies" and path[4:5] == ("slope",):
        path = path[:5]
    is_group = error["type"].startswith("model") and path[-1] not in _STAND_INS
    while isinstance(path[-1], int) and not is_group:
        path = path[:-1]
    parent, key = _get(data, path[:-1]), path[-1]
    if parent is None:
        return path
    if is_group:
        parent[key] = {}
    elif key in _STAND_INS and error["type"] != "extra_forbidden":
        parent[key] = _STAND_INS[key]
    elif meant:
        parent[meant] = parent.pop(key)
    else:
        parent.pop(key, None)
    return path
