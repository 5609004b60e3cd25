"""Standard sizes, standing loss, pumps and chains of carriers, on cases solved by hand. See `tests/pipe_cases.py`."""

import pytest
from pytest import approx

from domes_core.errors import InfeasibleError
from domes_core.results.files import summary
from tests.cases import GAS, POWER, allows, converter, district, hours, needs, sizes, solved
from tests.pipe_cases import TABLE, one_street, piped, with_substations


def laid(plan):
    return {(line.start, line.end): (line.size, line.runs, line.capacity_kw) for line in plan.lines}


@pytest.mark.parametrize(
    ("kw", "size", "cost"),
    [
        (9, ("S", 1, 10), 100 + 24 * 10),
        (9.1, ("M", 1, 20), 200 + 24 * 11.1),
        (37, ("L", 1, 40), 300 + 24 * 40),
        (38, ("L", 2, 80), 600 + 24 * 44),
    ],
)
def test_a_step_between_two_sizes_and_runs_in_parallel_past_the_largest(optimum, kw, size, cost):
    """The capacity bounds what is sent, which includes the loss."""
    plan = optimum(one_street(kw), cost)
    assert laid(plan) == {("hub", "a"): size}
    assert {key: summary(plan)["lines"][0][key] for key in ("size", "runs", "capacity_kw")} == dict(
        zip(("size", "runs", "capacity_kw"), size, strict=True)
    )


def test_a_loss_forces_the_next_size_upstream(optimum):
    """8.5 kW and one pipe's loss fit S. With the second pipe's they do not. Without losses it would cost 200 + 204."""
    plan = optimum(piped({"x": {}, "a": 8.5}, [("hub", "x", 100), ("x", "a", 100)]), 300 + 24 * 11.5)
    assert laid(plan) == {("hub", "x"): ("M", 1, 20), ("x", "a"): ("S", 1, 10)}
    assert sizes(plan)["hub", "plant"] >= 11.5 - 1e-6


def test_a_larger_size_is_taken_where_it_loses_less(optimum):
    table = [TABLE[0] | {"loss_w_m": 80}, TABLE[1]]
    assert laid(optimum(one_street(1, network={"sizes": table}), 200 + 24 * 3)) == {("hub", "a"): ("M", 1, 20)}


@pytest.mark.parametrize(("kw", "size", "cost"), [(17, "M", 24 * 19), (19, "L", 300 + 24 * 22), (0, "M", 24 * 2)])
def test_an_existing_line_has_the_smallest_size_that_carries_it_and_is_enlarged_at_the_full_price(
    optimum, kw, size, cost
):
    (line,) = optimum(one_street(kw, {"lines": {"heat": {"existing_kw": 12}}}), cost).lines
    assert (line.size, line.existing_kw) == (size, 20)


def test_an_existing_line_that_may_not_grow_leaves_the_rest_to_a_boiler(optimum):
    """18 kW arrive. The other 7 take 21 of gas."""
    user = {"demand": needs("heat", 25), "technologies": allows(boiler=99)}
    there = {"lines": {"heat": {"existing_kw": 12, "build": "forbidden"}}}
    optimum(one_street(user, there, technologies={"boiler": converter("gas", "heat", 1 / 3)}), 24 * (20 + 21))


def test_a_two_way_line_loses_half_at_each_end(optimum):
    """9.5 kW and half a kW are sent, which just fits S. One-way it would take M. The plant covers both halves."""
    plan = optimum(piped({"a": 9.5}, [("a", "hub", 100)], {"bidirectional": True}), 100 + 24 * 10.5)
    assert (plan.lines[0].size, plan.lines[0].backward_kw.max()) == ("S", approx(10))


def test_standing_loss_without_sizes_follows_its_correction(optimum):
    """1 kW is lost, and 2 kW in six hours. The line carries 7 kW at most."""
    network = {"sizes": [], "loss_w_m": 10, "cost_per_kw_m": 0.01, "loss_correction": "cold"}
    optimum(one_street(5, network=network, columns={"cold": hours((0, 6, 2), rest=1)}), 7 + 24 * 6 + 6)


def test_the_standing_loss_decides_against_a_network(optimum):
    """A boiler takes 1.5 kW. The pipe is free, but loses 1 kW."""
    user = {"demand": needs("heat", 1), "technologies": allows(boiler=9)}
    network = {"sizes": [TABLE[0] | {"cost_per_m": 0}]}
    plan = optimum(one_street(user, network=network, technologies={"boiler": converter("gas", "heat", 1 / 1.5)}), 36)
    assert not plan.lines


def test_a_surface_adds_its_digging_and_a_service_pipe_has_its_own_price(optimum):
    """The main costs 100 + 50. The service pipe costs 7 + 100 / 2, and its surface 20."""
    network = {"surfaces": {"paved": 0.5, "lawn": 0.2}, "service": {"fixed_cost": 7, "cost_factor": 0.5}}
    streets = [("hub", "x", 100, {"surface": "paved"}), ("x", "a", 100, {"surface": "lawn"})]
    optimum(piped({"x": {}, "a": 5}, streets, network), 150 + 77 + 24 * 7)


def test_pumps_are_paid_and_emit_for_what_is_fed_in(optimum):
    """10 kW are fed in. A tenth of that is 24 kWh of power a day, at 3 and 1 kg."""
    power = {"power": POWER["power"] | {"import_co2": 1}}
    plan = optimum(one_street(9, network={"pumps": {"carrier": "power", "share": 0.1}}, carriers=power), 340 + 72)
    assert plan.co2_t == approx(8.76)


def test_generated_sizes_follow_the_temperatures(optimum):
    """DN 25 carries 39 kW between 80 and 50 degrees, and 19 kW between 65 and 50. The loss is stated."""
    table = [{"name": f"DN {dn}", "dn": dn, "cost_per_m": price, "loss_w_m": 0} for dn, price in ((25, 1), (32, 2))]
    for supply_c, size, price in ((80, "DN 25", 100), (65, "DN 32", 200)):
        scenario = one_street(25, network={"sizes": table, "pipe": {"supply_c": supply_c}})
        assert optimum(scenario, price + 24 * 25).lines[0].size == size


@pytest.mark.parametrize(("length_m", "size"), [(10, "35"), (150, "95")])
def test_a_long_cable_is_sized_by_its_voltage_drop(optimum, length_m, size):
    """35 mm2 carry 81 kW by their current, but over 150 m only 36 kW within 3 %. 95 mm2 carry 92 kW that far."""
    table = [{"name": str(mm2), "cross_section_mm2": mm2, "cost_per_m": mm2} for mm2 in (35, 95)]
    scenario = piped({"a": 60}, [("hub", "a", length_m)], {"sizes": table, "cable": {}})
    assert optimum(scenario, int(size) * length_m + 24 * 60).lines[0].size == size


def test_a_line_whose_loss_nothing_can_cover_is_named():
    there = {"lines": {"heat": {"existing_kw": 5}}}
    with pytest.raises(InfeasibleError, match=r"lines that meet here lose 1 kW"):
        solved(piped({"x": {}, "y": {}, "a": 1}, [("x", "y", 100, there), ("hub", "a", 1)]), "evolution", 10)


STREET = [("hub", "a", 100), ("a", "b", 100)]


@pytest.mark.parametrize(
    ("a", "b", "cost", "joined"),
    [
        ("may", "may", 100 + 13 + 24 * 9 + 72 * 2, "a"),
        ("may", "must", 200 + 11 + 7 + 24 * 10 + 72 * 2, "ab"),
        ("never", "may", 72 * 10, ""),
        ("never", "must", 200 + 7 + 24 * 4 + 72 * 8, "b"),
    ],
)
def test_substations_and_who_must_may_or_will_not_connect(optimum, a, b, cost, joined):
    """a needs 8 kW and b 2 kW, which cost 72 a kW from a boiler. Lines may pass a building that stays apart.

    With b on the line, a takes only the 6 kW that are left in S: M would cost 30 more.
    """
    users = {"a": (8, {"connect": {"mains": a}}), "b": (2, {"connect": {"mains": b}})}
    plan = optimum(with_substations(users, STREET), cost)
    assert "".join(node for node, technology in sizes(plan) if technology == "substation") == joined


def test_a_building_that_will_not_connect_takes_nothing_from_a_line_that_passes(optimum):
    apart = {"demand": needs("heat", 3), "technologies": allows(boiler=9), "connect": {"heat": "never"}}
    scenario = piped({"a": apart, "b": 2}, STREET, technologies={"boiler": converter("gas", "heat", 1 / 3)})
    optimum(scenario, 200 + 24 * 4 + 72 * 3)


def test_a_building_that_must_connect_gives_up_the_boiler_that_it_has(optimum):
    own = {
        "technologies": allows(substation=9, boiler={"max_size": 9, "existing_size": 9}),
        "connect": {"mains": "must"},
    }
    assert ("a", "boiler") not in sizes(optimum(with_substations({"a": (1, own)}, STREET[:1]), 100 + 6 + 48))


def chained(hub, users, technologies, carriers, networks, streets=STREET):
    free = {"sizes": [{"name": "one", "capacity_kw": 50, "cost_per_m": 0.1, "loss_w_m": 5}]}
    return district(
        {"hub": hub, **users},
        streets=streets,
        carriers=GAS | POWER | carriers,
        technologies={"boiler": converter("gas", "heat", 1 / 3), **technologies},
        networks=dict.fromkeys(networks, free),
    )


def both(demand, **allowed):
    return {name: {"demand": demand, "technologies": allows(**allowed)} for name in "ab"}


def test_a_low_temperature_loop_with_a_heat_pump_in_each_building(optimum):
    """Each 10 kW take 2 kW of power, at 72, and 8 from the loop. The well costs 1 a kW, and covers 1 kW of loss."""
    plants = {
        "well": {"kind": "renewable", "output": "loop", "availability": 1, "curtailable": True, "cost_per_size": 1},
        "pump": converter("power", "heat", 5, 2, auxiliary={"loop": 0.8}),
    }
    users = both(needs("heat", 10), pump=20, boiler=20)
    plan = optimum(chained({"technologies": allows(well=99)}, users, plants, {"loop": {}}, ["loop"]), 20 + 17 + 2 * 164)
    assert [sizes(plan)[unit] for unit in (("hub", "well"), ("a", "pump"), ("b", "pump"))] == approx([17, 10, 10])


def test_the_same_loop_stated_as_cold_that_the_heat_pumps_give_off(optimum):
    """16 kW of cold set out for the hub, and 15 arrive. Its regenerator costs 1 a kW."""
    plants = {
        "pump": converter("power", "heat", cost=2, outputs={"heat": {"slope": 5}, "cold": {"slope": 4}}),
        "regenerator": converter("cold", "ground", cost=1),
    }
    carriers = {"cold": {}, "ground": {"export_price": 0, "everywhere": True}}
    users = both(needs("heat", 10), pump=20, boiler=20)
    optimum(chained({"technologies": allows(regenerator=99)}, users, plants, carriers, ["cold"]), 20 + 15 + 2 * 164)


def test_an_absorption_chiller_behind_a_substation(optimum):
    """4 kW of cold take 8 kW of heat, which with 2 kW of demand pass the substation. A chiller would cost 4 x 144."""
    plants = {
        "plant": converter("gas", "mains"),
        "substation": converter("mains", "heat", cost=1),
        "absorber": converter("heat", "cold", 0.5, 2),
        "chiller": converter("power", "cold", 0.5),
    }
    users = both(needs("heat", 2) | needs("cold", 4), substation=20, absorber=9, chiller=9, boiler=20)
    scenario = chained({"technologies": allows(plant=99)}, users, plants, {"mains": {}, "cold": {}}, ["mains"])
    optimum(scenario, 20 + 24 * 21 + 2 * (10 + 8))


def test_two_temperature_levels(optimum):
    """Hot water reaches an exchanger at x, and warm water goes on to both houses. Three lines lose 0.5 kW each."""
    plants = {
        "plant": converter("gas", "hot"),
        "exchanger": converter("hot", "warm", cost=1),
        "substation": converter("warm", "heat", fixed_cost=3),
    }
    users = {"x": {"technologies": allows(exchanger=99)}} | both(needs("heat", 10), substation=20, boiler=20)
    streets = [("hub", "x", 100), ("x", "a", 100), ("a", "b", 100)]
    scenario = chained(
        {"technologies": allows(plant=99)}, users, plants, {"hot": {}, "warm": {}}, ["hot", "warm"], streets
    )
    assert [line.carrier for line in optimum(scenario, 30 + 21 + 6 + 24 * 21.5).lines] == ["hot", "warm", "warm"]
