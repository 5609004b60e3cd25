"""A plan as an xarray Dataset, and as NetCDF."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from domes_core.results.energy import content_kwh, day_weights
from domes_core.results.hourly import hourly
from domes_core.results.plan import Plan
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.views import tables
from domes_core.views.answer import answer, assumptions, key_figures

FORMAT = 1
_UNITS = {"kw": "kW", "kwh": "kWh", "mwh": "MWh", "m": "m", "eur": "EUR"}


def _text(values: Sequence[str]) -> np.ndarray:
    """NetCDF's strings cannot hold a NUL."""
    return np.array([value.replace("\0", "\ufffd") for value in values], dtype=str)


def to_xarray(plan: Plan) -> xr.Dataset:
    """Sizes, costs and hourly flows, by `unit`, `line` or `node`. Weigh each typical `day` by `days_represented`."""
    scenario, day = plan.scenario, (len(plan.days), HOURS)
    carriers, nodes = list(scenario.carriers), {node.id: i for i, node in enumerate(scenario.nodes)}
    data: dict[str, Any] = {"days_represented": ("day", day_weights(plan))}
    data["represented_by"] = ("day_of_year", np.array(plan.day_map))
    data["node_name"] = ("node", _text([node.name for node in scenario.nodes]))
    for axis in ("lon", "lat"):
        data[axis] = ("node", np.array([getattr(node, axis) for node in scenario.nodes]))
    plants = tables.plants(plan).drop(columns="name").rename(columns={"unit": "size_unit"})
    for dimension, table in (("unit", plants), ("line", tables.lines(plan))):
        for name, column in table.items():
            values = column.to_numpy() if column.dtype.kind in "fbi" else _text(column.tolist())
            data[f"{dimension}_{name}"] = (dimension, values)
    for side in ("input_kw", "output_kw"):
        kw = [getattr(unit, side).get(carrier, np.zeros(day)) for unit in plan.units for carrier in carriers]
        data[side] = (("unit", "carrier", "day", "hour"), np.reshape(kw, (len(plan.units), len(carriers), *day)))
    on = [np.full(day, np.nan) if unit.on is None else unit.on for unit in plan.units]
    data["on"] = (("unit", "day", "hour"), np.reshape(on, (len(on), *day)).astype(float))
    stores = {i: content_kwh(plan, unit) for i, unit in enumerate(plan.units) if unit.midnight_kwh is not None}
    content = np.reshape(list(stores.values()), (len(stores), DAYS, HOURS))
    data["content_kwh"] = (("store", "day_of_year", "hour"), content)
    for way in ("forward_kw", "backward_kw"):
        kw = [getattr(line, way) for line in plan.lines]
        data[way] = (("line", "day", "hour"), np.reshape(kw, (len(kw), *day)))
    demand, bought, sold = np.zeros((3, len(nodes), len(carriers), *day))
    connection = np.full((len(nodes), len(carriers)), np.nan)
    for node in scenario.nodes:
        for carrier, need in node.demand.items():
            demand[nodes[node.id], carriers.index(carrier)] = hourly(plan, need)
    for exchange in plan.exchanges:
        at = nodes[exchange.node], carriers.index(exchange.carrier)
        bought[at], sold[at] = exchange.import_kw, exchange.export_kw
        connection[at] = np.nan if exchange.connection_kw is None else exchange.connection_kw
    for name, values in (("demand_kw", demand), ("import_kw", bought), ("export_kw", sold)):
        data[name] = (("node", "carrier", "day", "hour"), values)
    data["connection_kw"] = (("node", "carrier"), connection)
    coordinates = {
        "day": list(plan.days),
        "hour": np.arange(HOURS),
        "day_of_year": np.arange(1, DAYS + 1),
        "carrier": _text(carriers),
        "node": _text(list(nodes)),
        "unit": np.arange(len(plan.units)),
        "line": np.arange(len(plan.lines)),
        "store": np.array(list(stores), dtype=int),
    }
    title, notes = map(str, _text([scenario.name, " ".join([scenario.description, *assumptions(plan)]).strip()]))
    figures = {key: value for key, _, value, _ in key_figures(answer(plan))}
    dataset = xr.Dataset(data, coordinates, {"format": FORMAT, "title": title, "comment": notes, **figures})
    for name in data:
        if unit := _UNITS.get(name.rpartition("_")[2]):
            dataset[name].attrs["units"] = unit
    return dataset


def netcdf(plan: Plan) -> bytes:
    dataset = to_xarray(plan)
    packed = {name: {"zlib": True} for name, values in dataset.items() if values.ndim > 2 and values.size}
    return bytes(dataset.to_netcdf(engine="h5netcdf", encoding=packed))
