"""Each assumption of the business case has a field."""

from domes_core.scenario.business import Business
from domes_core.ui.results.business_fields import MORE, TARIFF


def test_every_assumption_has_a_field():
    numbers = {key for entries in (TARIFF, *MORE) for key in entries}
    assert numbers | {"network", "substations", "currency", "source"} == set(Business.model_fields)
