import pytest

from domes_core.errors import Fault
from domes_core.ui.widgets.fault_words import worded


@pytest.mark.parametrize(
    ("place", "shown"),
    [
        ("Node 3 (technologies.heat_pump.max_size)", "Node 3, Heat pump"),
        ("Node a (b) (technologies.Boiler (2.5 MW).min_size)", "Node a (b), Boiler (2.5 MW)"),
        ("Node 3 (demand.cooling.shape)", "Node 3, Cooling demand"),
        ("Node 3 (tariffs.gas.periods, entry 2.to_hour)", "Node 3, Gas tariff, period 2"),
        ("Street 1-2 (length_m)", "Street 1-2"),
        ("Technology pump (outputs.heat.correction.carnot)", "Technology pump, Heat output"),
        ("Series (column load)", "Series (column load)"),
        ("Technology Boiler (old)", "Technology Boiler (old)"),
    ],
)
def test_the_key_goes_and_what_it_names_stays(place, shown):
    assert worded(Fault(place, "Wrong.", "Mend it.")) == f"{shown}: Wrong. Mend it."


def test_the_mend_names_fields_by_their_labels_and_leaves_quoted_names():
    fault = Fault("Carrier gas (periods)", "No.", "Give an import_price, or lower export_price. Not 'max_size'.")
    assert worded(fault) == "Carrier gas: No. Give a buying price, or lower the selling price. Not 'max_size'."
