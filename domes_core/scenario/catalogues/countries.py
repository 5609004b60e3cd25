"""Each country's energy prices and grid emissions, and the country that a place lies in."""

from functools import cache
from typing import Any

import yaml

from domes_core.paths import ASSETS

MEAN = "EU"


@cache
def _table() -> dict[str, Any]:
    return yaml.safe_load((ASSETS / "catalogues" / "countries.yaml").read_text(encoding="utf-8"))


def names() -> dict[str, str]:
    """By ISO code."""
    return {code: row["name"] for code, row in _table()["countries"].items()}


def country_at(lon: float, lat: float) -> str:
    """The code of the country whose time zone holds there, or that of the EU's mean if the table has none."""
    from tzfpy import get_tz

    zone = get_tz(lon, lat)
    return next((code for code, row in _table()["countries"].items() if zone in row["zones"]), MEAN)


def with_prices(carriers: dict[str, dict[str, Any]], code: str) -> dict[str, dict[str, Any]]:
    """A catalogue file's carriers with this country's figures: EUR/kWh of 2025 without VAT, and kg/kWh."""
    table, carriers = _table(), dict(carriers)
    own = table["countries"][code]
    for position, (name, column) in enumerate(table["columns"].items()):
        row = own if own["prices"][position] is not None else table["countries"][MEAN]
        cents, source = row["prices"][position] * column["to_2025"], f"{column['source']}, moved as the EU's mean"
        if name in row.get("in_2025", {}):
            cents, source = row["in_2025"][name], f"{column['source'].rpartition(',')[0]}, first half of 2025"
        if column["with_vat"]:
            cents, source = cents / (1 + row["vat"] / 100), f"{source}, less {row['vat']:g} % VAT"
        work, _, detail = source.partition(", ")
        sources = [f"{work} for {row['name']}{', for lack of a national figure' * (row is not own)}: {detail}."]
        figures = {"import_price": round(cents / 100, 4)}
        if "import_co2" not in carriers[name]:
            figures["import_co2"] = own["co2"] / 1000
            sources.append(table["co2_source"])
        carriers[name] = carriers[name] | figures | {"source": " ".join([*sources, carriers[name]["source"]])}
    return carriers
