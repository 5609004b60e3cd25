"""The weather of a district that is being imported: synthetic, or the place's own."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import streamlit as st

from domes_core.errors import ScenarioError, refuse
from domes_core.scenario.schema import Scenario

if TYPE_CHECKING:
    from domes_core.importers.series.weather import WeatherYear

_SOURCES = {
    "synthetic": "Synthetic, from the latitude",
    "pvgis": "The place's own, fetched from PVGIS",
    "dwd": "DWD test reference year (Germany)",
    "file": "From a file",
}
_HELP = (
    "PVGIS is a service of the European Commission, and is sent the district's coordinates. The DWD's years of 2010"
    " come with DOMES. A typical year is milder than a design winter; the synthetic one has a cold spell."
)


@dataclass(frozen=True)
class Chosen:
    """Called with the new district, it gives it this weather. Equal choices are equal."""

    source: str
    file_id: str = ""
    read: Callable[[], "WeatherYear"] | None = field(default=None, compare=False)

    def __call__(self, scenario: Scenario) -> Scenario:
        from domes_core.importers.series.pvgis import fetch_weather
        from domes_core.importers.series.reference_years import reference_year
        from domes_core.importers.series.time_zones import place_of
        from domes_core.importers.series.weather import with_weather

        place = place_of(scenario) or (0.0, 0.0)
        years = st.session_state.setdefault("import:weather years", {})
        if (key := (self, place)) not in years:
            fetch = fetch_weather if self.source == "pvgis" else reference_year
            try:
                year = self.read() if self.read else fetch(*place)
            except ScenarioError as error:
                fault = error.faults[0]
                mend = "Or go on with the synthetic weather: the Weather tab can replace it later."
                raise refuse(fault.place, fault.problem, f"{fault.mend} {mend}") from None
            years.clear()
            years[key] = year
        return with_weather(scenario, years[key])


def show(key: str) -> Chosen | None:
    """None for the synthetic year, and until a file is there."""
    from domes_core.importers.series.weather import read_weather

    source = st.selectbox("Weather", _SOURCES, format_func=_SOURCES.__getitem__, key=f"{key}:weather", help=_HELP)
    with st.container():
        if source != "file":
            return None if source == "synthetic" else Chosen(source)
        file = st.file_uploader("Weather file", key=f"{key}:weather file", help="PVGIS, EPW, DWD or a table.")
    return None if file is None else Chosen(source, file.file_id, lambda: read_weather(file.getvalue(), file.name))
