"""A year of prices meets time-of-use periods."""

import numpy as np

from domes_core.importers.series.prices import price_notes, with_prices
from domes_core.scenario.schema import Carrier, Period, Scenario
from domes_core.scenario.tariffs import terms
from domes_core.timeseries.year import Year
from tests.full_district import full_district

NIGHT = Period(from_hour=0, to_hour=1, import_price=0.1)
NOON = Period(from_hour=12, to_hour=13, import_price=0.5, export_price=0.2)
DISTRICT = Scenario(format=1, carriers={"power": Carrier(import_price=0.3, export_price=0.05, periods=(NIGHT, NOON))})


def midnight_and_noon(scenario):
    found = terms(scenario, None, "power", Year(scenario.tables.columns).values)
    return found.import_price[[0, 12]].tolist(), found.export_price[[0, 12]].tolist()


def test_the_file_holds_in_every_hour_and_the_other_price_keeps_its_periods():
    scenario, lowered = with_prices(DISTRICT, "power", "import_price", np.full(8760, 0.25))
    assert (midnight_and_noon(scenario), lowered) == (([0.25, 0.25], [0.05, 0.2]), 0)
    assert scenario.carriers["power"].periods == (Period(from_hour=12, to_hour=13, export_price=0.2),)


def test_selling_is_lowered_to_buying_in_the_periods_of_either():
    scenario, lowered = with_prices(DISTRICT, "power", "import_price", np.full(8760, 0.15))
    assert (midnight_and_noon(scenario), lowered) == (([0.15, 0.15], [0.05, 0.15]), 365)
    scenario, lowered = with_prices(DISTRICT, "power", "export_price", np.full(8760, 0.25))
    assert (midnight_and_noon(scenario), lowered) == (([0.1, 0.5], [0.1, 0.25]), 365)


def test_the_planner_is_told_what_the_file_replaces_and_where_it_does_not_hold():
    periods, own = price_notes(full_district(), "electricity", "export_price")
    assert ("periods of the selling price" in periods, "node hub" in own) == (True, True)
    assert price_notes(full_district(), "gas", "import_price") == []
