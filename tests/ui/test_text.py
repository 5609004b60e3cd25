import pytest

from domes_core.scenario.edits.catalogue import catalogue
from domes_core.scenario.schema import Carrier
from domes_core.ui.text import chart_text, euros, file_stem, label, number
from domes_core.views.colours import VERMILION, carrier_colours


@pytest.mark.parametrize(("value", "shown"), [(0, "0"), (-1e-9, "0"), (0.123, "0.12"), (9.97, "10"), (1277.6, "1,278")])
def test_numbers_are_rounded_to_what_they_mean(value, shown):
    assert number(value) == shown


def test_money_labels_and_file_names():
    assert [euros(value) for value in (950.4, 544_127, 2_345_678)] == ["950 €", "544.1 k€", "2.35 M€"]
    assert [label(name) for name in ("heat_pump", "roof_pv")] == ["Heat pump", "Roof PV"]
    assert file_stem(catalogue().model_copy(update={"name": "../Città: A/B"})) == "città-a-b"


def test_chart_text_has_no_tag_template_or_formula():
    assert chart_text("<b>%{x} $a$") == "&lt;b&gt;&#37;{x} &#36;a&#36;"


def test_unknown_carriers_get_colours_of_their_own():
    carriers = dict.fromkeys(["steam", "heat", *"abcdefghi"], Carrier())
    colours = carrier_colours(catalogue().model_copy(update={"carriers": carriers}))
    assert colours["heat"] == VERMILION
    assert len(set(colours.values())) == len(colours) == 12
