import pytest

from tests.scenario.checks.test_references import CARNOT, HEAT, SITE


@pytest.mark.parametrize(
    ("changes", "code", "path"),
    [
        ({"technologies.boiler.cost_per_size": -1}, "invalid_value", ("technologies", "boiler", "cost_per_size")),
        ({"technologies.boiler.kind": ...}, "missing", ("technologies", "boiler", "kind")),
        ({"nodes.1.lat": ...}, "missing", ("nodes", 1, "lat")),
        ({f"{SITE}.colour": 1}, "unknown_key", ("nodes", 0, "technologies", "boiler", "colour")),
        ({f"{SITE}.min_size": 101}, "conflict", ("nodes", 0, "technologies", "boiler", "min_size")),
        ({f"{HEAT}.shape": "laod"}, "unknown_name", ("nodes", 1, "demand", "heat", "shape")),
        ({f"{HEAT}.shape": "gap"}, "missing", ("series", "gap")),
        ({f"{CARNOT}.source_c": 60}, "conflict", tuple(CARNOT.split("."))),
        ({"nodes.1.id": "hub", "streets": []}, "duplicate", ("nodes", 1, "id")),
        ({"streets.0.length_m": 1000}, "line_loses_all", ("streets", 0, "length_m")),
        ({"networks.steam.lifetime_years": 1}, "unknown_name", ("networks", "steam")),
        ({"carriers.power.export_price": 0.31}, "resale", ("carriers", "power", "export_price")),
        ({"series": "absent.csv"}, "unreadable_table", ("series",)),
    ],
)
def test_a_fault_has_a_code_and_the_path_of_its_field(two_nodes, changes, code, path):
    assert [(fault.code, fault.path) for fault in two_nodes.faults(changes)] == [(code, path)]
