import pytest

from domes_core.errors import ScenarioError
from domes_core.importers.series.reference_years import reference_year


@pytest.mark.parametrize(
    ("place", "station"), [((13.4, 52.5), "Potsdam"), ((8.47, 49.49), "Mannheim"), ((12.1, 54.17), "Rostock")]
)
def test_a_place_in_germany_gets_the_year_of_its_region(place, station):
    assert station in reference_year(*place).name


def test_a_place_elsewhere_gets_none():
    with pytest.raises(ScenarioError, match="They are for Germany"):
        reference_year(14.4, 50.1)
