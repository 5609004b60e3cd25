"""Break a sound plan with standard pipes in each way that the audit checks."""

from dataclasses import replace
from functools import cache

import pytest

from domes_core.errors import AuditError
from domes_core.results.audit import audit
from domes_core.results.files import read_plan, write_plan
from tests.cases import POWER, solved
from tests.pipe_cases import TABLE, one_street, with_substations


@cache
def sound():
    return solved(one_street(5))


def with_line(**changes):
    return replace(sound(), lines=(replace(sound().lines[0], **changes),))


def made_for(scenario, **more):
    """A plan that is sound for another scenario, passed off as one for this."""
    return replace(solved(scenario), scenario=one_street(5, **more))


def apart(choice):
    plan = solved(with_substations({"a": (8 if choice == "never" else 1, {})}, [("hub", "a", 100)]))
    node = plan.scenario.nodes[1].model_copy(update={"connect": {"mains": choice}})
    return replace(plan, scenario=plan.scenario.model_copy(update={"nodes": (plan.scenario.nodes[0], node)}))


BROKEN = {
    "a name of its own": (lambda: with_line(size="XS"), "its size is not in the table"),
    "no size": (lambda: with_line(size=None, capacity_kw=6.0), "its size is not in the table"),
    "a capacity between two sizes": (lambda: with_line(capacity_kw=6.0), "its capacity is not that of its size"),
    "needless runs": (lambda: with_line(runs=2, capacity_kw=20.0), "fewer runs would serve"),
    "a line said to exist": (lambda: with_line(existing_kw=10.0), "its existing capacity"),
    "a size without a table": (lambda: replace(sound(), scenario=one_street(5, network={"sizes": []})), "no table"),
    "no standing loss": (
        lambda: made_for(one_street(5, network={"sizes": [TABLE[0] | {"loss_w_m": 0}]})),
        "heat at node a: the balance is off",
    ),
    "no pumps": (
        lambda: made_for(one_street(5), network={"pumps": {"carrier": "power"}}, carriers=POWER),
        "the operating cost",
    ),
    "no digging": (
        lambda: made_for(one_street(5), street={"surface": "paved"}, network={"surfaces": {"paved": 1}}),
        "the capital cost",
    ),
    "one that will not connect": (lambda: apart("never"), "a network that it will not connect to"),
    "one that must connect": (lambda: apart("must"), "boiler at node a: it is not allowed there"),
}


@pytest.mark.parametrize("case", BROKEN)
def test_the_audit_catches(case):
    broken, message = BROKEN[case]
    plan = broken()
    with pytest.raises(AuditError, match=message):
        audit(plan)


def test_a_stored_plan_keeps_its_sizes(tmp_path):
    write_plan(sound(), tmp_path)
    (line,) = read_plan(tmp_path).lines
    assert (line.size, line.runs, line.capacity_kw) == ("S", 1, 10)
