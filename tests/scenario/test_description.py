"""What DOMES wrote into a description follows the district, and the planner's own words stay."""

import numpy as np
import pytest

from domes_core.importers.series.weather import read_weather, with_weather
from domes_core.scenario.description import described
from domes_core.scenario.edits import node_edits, series_edits
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from tests.importers.maps.samples import HOUSES, STREETS, district, geojson
from tests.importers.series.weather_files import pvgis_json

FLAT = np.full(8760, 2.0)


def test_the_count_of_estimates_follows_meters_typed_totals_and_deletions():
    town = district({"a.json": geojson(HOUSES + STREETS)}).scenario
    town = node_edits.changed(town, description=f"{town.description} Checked 2 of 2 buildings.")
    assert described(town) is town
    metered = series_edits.use_meter(town, ["B1"], "heat", "meter", FLAT)
    assert "heat demand is estimated for 1 of 2 buildings." in metered.description
    assert "electricity demand is estimated for 2 of 2 buildings." in metered.description
    alone = node_edits.delete(metered, ["B2"])
    assert ("heat demand" in alone.description, "for 1 of 1 building." in alone.description) == (False, True)
    known = series_edits.set_annual(alone, ["B1"], "electricity", 4).description
    assert "estimated" not in known
    assert known.startswith("Imported from a.json. Prices") and known.endswith("Checked 2 of 2 buildings.")


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_weather_is_synthetic_or_measured_but_never_both(example):
    scenario = read_draft(EXAMPLES[example])
    assert "synthetic" in described(scenario).description
    measured = described(with_weather(scenario, read_weather(pvgis_json().encode(), "town.json")))
    assert ("synthetic" in measured.description, "town.json" in measured.description) == (False, True)
    assert ("The hourly demands are generated" in measured.description) == ("hourly demands" in scenario.description)
    for own in (scenario, measured):
        assert "The weather is" not in series_edits.put_columns(own, {"air_temperature_c": FLAT}).description
    for column in measured.tables.columns:
        measured = series_edits.remove_column(measured, column)
    assert "town.json" not in measured.description


def test_a_metered_demand_is_not_called_generated():
    padova = read_draft(EXAMPLES["padova"])
    metered = series_edits.use_meter(padova, [padova.nodes[0].id], "heat", "meter", FLAT)
    assert "hourly demands without a meter are generated" in metered.description
