"""What is known or estimated of each place's needs, as demands in the district's weather."""

from collections.abc import Sequence

import numpy as np

from domes_core.importers.maps.buildings import Place
from domes_core.scenario.schema import DAYS, HOURS, Demand, Node, Scenario
from domes_core.timeseries.estimates import heat_factor
from domes_core.timeseries.year import hourly_year

_FULL_LOAD_H = (200, DAYS * HOURS)


def demands_of(scenario: Scenario, places: Sequence[Place]) -> tuple[list[dict[str, Demand]], list[dict[str, float]]]:
    """Each place's demands, and their peaks in kW."""
    names = sorted({f"{place.kind}_{carrier}" for place in places for carrier in place.needs})
    probe = Node(id="probe", lon=0, lat=0, demand={name: Demand(profile=name, annual_mwh=1) for name in names})
    year = hourly_year(scenario.model_copy(update={"nodes": (probe,), "streets": ()}))
    hours = {name: DAYS * HOURS / float(year.columns[f"profile:{name}"].max()) for name in names}
    demands: list[dict[str, Demand]] = [{} for _ in places]
    peaks: list[dict[str, float]] = [{} for _ in places]
    for i, place in enumerate(places):
        for carrier, need in place.needs.items():
            name = f"{place.kind}_{carrier}"
            mwh = float(f"{need.annual_mwh or (need.peak_kw or 0) * hours[name] / 1000:.7g}")
            if need.by_type and carrier == "heat":
                mwh = max(round(mwh * heat_factor(place.kind, place.construction_year, scenario.weather), 3), 0.01)
            own_h = float(f"{np.clip(1000 * mwh / need.peak_kw, *_FULL_LOAD_H):.7g}") if need.peak_kw else None
            demands[i][carrier] = Demand(profile=name, annual_mwh=mwh, estimated=need.estimated, full_load_hours=own_h)
            peaks[i][carrier] = 1000 * mwh / (own_h or hours[name])
    return demands, peaks
