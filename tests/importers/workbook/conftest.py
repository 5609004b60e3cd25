import pytest

from tests.importers.maps.samples import HOUSES, STREETS, district, geojson


@pytest.fixture(scope="session")
def town():
    return district({"a.json": geojson(HOUSES + STREETS)}).scenario
