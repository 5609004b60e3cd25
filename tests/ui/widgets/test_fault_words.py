import pytest

from domes_core.errors import Fault
from domes_core.scenario.locations import Location, column_fault
from domes_core.ui.widgets.fault_words import worded


@pytest.mark.parametrize(
    ("owner", "path", "shown"),
    [
        ("Node 3", ("nodes", 0, "technologies", "heat_pump", "max_size"), "Node 3, Heat pump"),
        ("Node a (b)", ("nodes", 0, "technologies", "Boiler (2.5 MW)", "min_size"), "Node a (b), Boiler (2.5 MW)"),
        ("Node a (id.b)", ("nodes", 0, "technologies", "Old.max_size"), "Node a (id.b), Old.max size"),
        ("Node 3", ("nodes", 0, "demand", "cooling", "shape"), "Node 3, Cooling demand"),
        ("Node 3", ("nodes", 0, "demand", "periods, entry 4"), "Node 3, Periods, entry 4 demand"),
        ("Node 3", ("nodes", 0, "tariffs", "gas", "periods", 1, "to_hour"), "Node 3, Gas tariff, period 2"),
        ("Street 1-2", ("streets", 0, "length_m"), "Street 1-2"),
        ("Technology pump", ("technologies", "pump", "outputs", "heat", "slope"), "Technology pump, Heat output"),
        ("Technology a (input.b)", ("technologies", "a (input.b)", "input"), "Technology a (input.b)"),
        ("Reference case", ("reference", "heat (low)"), "Reference case, Heat (low)"),
        ("Time", ("time", "day_map"), "Time"),
    ],
)
def test_the_key_goes_and_what_it_names_stays(owner, path, shown):
    assert worded(Location(owner, path).fault("conflict", "Wrong.", "Mend it.")) == f"{shown}: Wrong. Mend it."


def test_a_place_without_a_key_stays_whole():
    assert worded(column_fault("a (id)", "missing", "No.", "")) == "Series (column a (id)): No."
    assert worded(Fault("Technology Boiler (input)", "No.", "")) == "Technology Boiler (input): No."


def test_the_mend_names_fields_by_their_labels_and_leaves_quoted_names():
    mend = "Give an import_price, or lower export_price. Not 'max_size'."
    fault = Location("Carrier gas", ("carriers", "gas", "periods")).fault("conflict", "No.", mend)
    assert worded(fault) == "Carrier gas: No. Give a buying price, or lower the selling price. Not 'max_size'."
