import numpy as np

from domes_core.scenario import cases
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.differences import Difference, input_differences, street_keys
from domes_core.scenario.edits import node_edits
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Connection, Pipe, Route, Site, Tables
from domes_core.views.text import file_stem
from tests.retrofit import district


def with_line(scenario, route):
    return scenario.model_copy(update={"streets": (scenario.streets[0].model_copy(update={"lines": {"heat": route}}),)})


def test_as_it_stands_builds_nothing_even_if_it_is_forced():
    sites = {"heat_pump": Site(max_size=40, build="forced"), "boiler": Site(max_size=90, existing_size=9, min_size=50)}
    stated = node_edits.update_nodes(
        district(co2_cap_t=5), ["home"], technologies=sites, connections={"gas": Connection()}
    )
    stands = cases.as_it_stands(with_line(stated, Route(build="forced")))
    assert stands.nodes[1].technologies == {"boiler": Site(max_size=9, existing_size=9, build="forbidden")}
    assert stands.streets[0].lines == {"heat": Route(build="forbidden")}
    assert (stands.nodes[1].connections, stands.co2_cap_t) == ({}, None)


def test_what_lines_are_ordered_as_outdates_no_plan_but_their_cost_does():
    solved = district()

    def with_heat(**update):
        return solved.model_copy(update={"networks": {"heat": solved.networks["heat"].model_copy(update=update)}})

    assert cases.same_inputs(with_heat(pipe=Pipe(supply_c=60)), solved)
    assert not cases.same_inputs(with_heat(cost_per_m=12345), solved)


def test_from_scratch_may_build_again_what_could_not_be_enlarged_and_nothing_else_that_is_forbidden():
    sites = {
        "heat_pump": Site(max_size=40, build="forbidden"),
        "boiler": Site(max_size=90, existing_size=9, build="forbidden"),
    }
    stated = node_edits.update_nodes(district(), ["home"], technologies=sites)
    scratch = cases.from_scratch(with_line(stated, Route(existing_kw=5, build="forbidden", cost_factor=2)))
    assert scratch.nodes[1].technologies == sites | {"boiler": Site(max_size=9)}
    assert scratch.streets[0].lines == {"heat": Route(cost_factor=2)}
    closed = with_line(stated, Route(build="forbidden"))
    assert cases.from_scratch(closed).streets == closed.streets


def test_the_cases_of_the_example_are_sound():
    stated = read_draft(EXAMPLES["padova_retrofit"])
    stands, scratch = cases.as_it_stands(stated), cases.from_scratch(stated)
    assert find_faults(stands) == find_faults(scratch) == []
    assert [cases.has_existing(scenario) for scenario in (stated, stands, scratch)] == [True, True, False]


def test_the_inputs_that_differ_are_listed_and_no_others():
    stated = district()
    assert input_differences(stated, district(name="Another name")) == []
    assert input_differences(stated, cases.from_scratch(district(interest_rate=0.03))) == [
        Difference("District", "interest_rate", "0", "0.03"),
        Difference("Node plant", "technologies.boiler.existing_size", "100", "0"),
        Difference("Street home-plant", "lines.heat.existing_kw", "100", "0"),
    ]
    assert input_differences(stated, node_edits.delete(stated, positions=[0])) == [
        Difference("Street home-plant", "", "present", "none")
    ]


def test_series_that_differ_only_in_their_order_still_differ():
    one, other = (district(tables=Tables({"flat": np.arange(8760.0)[::step]})) for step in (1, -1))
    words = "mean 4379.5, peak 8759"
    assert input_differences(one, other) == [Difference("Hourly series", "flat", words, f"{words}, other hours")]


def test_two_streets_between_the_same_nodes_are_told_apart():
    street = district().streets[0]
    back = street.model_copy(update={"start": "home", "end": "plant"})
    assert street_keys(district(streets=[street, back])) == [("home", "plant", 1), ("home", "plant", 2)]


def test_each_case_has_a_name_a_description_and_a_file_name_of_its_own():
    stated = district(name="The old town " * 6, description="The boiler house is kept.")
    stands, retrofit, scratch = (cases.in_case(stated, case) for case in ("as_it_stands", "retrofit", "from_scratch"))
    assert retrofit == stated
    assert (stands.name, scratch.name) == (f"{stated.name}, as it stands", f"{stated.name}, from scratch")
    assert scratch.description.startswith("This is the district designed from scratch")
    assert scratch.description.endswith(stated.description)
    assert cases.titled(scratch, "from_scratch") == scratch
    assert len({file_stem(one) for one in (stands, retrofit, scratch)}) == 3
