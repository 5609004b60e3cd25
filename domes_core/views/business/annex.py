"""What a plan builds, plant by plant and street by street."""

import re
from collections import defaultdict
from collections.abc import Sequence

from domes_core.business.households import Household
from domes_core.results.costs import purchases
from domes_core.results.plan import Plan
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import Scenario
from domes_core.scenario.sizes.table import service_streets
from domes_core.scenario.wording import size_unit
from domes_core.views.business import households as bills
from domes_core.views.business.language import Language, Table


def street_names(scenario: Scenario) -> tuple[list[str], dict[str, str]]:
    """Of each street, and by node, of the one at which it stands. A service line counts to its building's street."""
    leads_in, at = service_streets(scenario), dict[str, str]()
    for street, service in zip(scenario.streets, leads_in, strict=True):
        if street.name and not service:
            at.setdefault(street.start, street.name)
            at.setdefault(street.end, street.name)
    addressed = {
        n.id: name for n in scenario.nodes if (name := re.sub(r"^\d\S*\s+|[\s,]+\d.*$", "", n.address).strip())
    }
    buildings, names = {node.id for node in scenario.nodes if node.demand}, []
    for street, service in zip(scenario.streets, leads_in, strict=True):
        house, other = (street.start, street.end) if street.start in buildings else (street.end, street.start)
        if service:
            at[house] = addressed.get(house) or at.get(other, "")
        names.append(at[house] if service else street.name)
    return names, at | addressed


def _in_order(name: str) -> tuple[bool, list[str]]:
    """Nameless last, and house 9 before house 10."""
    return not name, [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name.casefold())]


def plant_table(plan: Plan, say: Language) -> Table:
    """Those of the plant sites one by one, and those of the buildings together."""
    scenario, groups = plan.scenario, defaultdict(list)
    nodes = {node.id: node for node in scenario.nodes}
    for unit, paid in zip(plan.units, purchases(plan), strict=False):
        groups["" if nodes[unit.node].demand else say.node(nodes[unit.node]), unit.technology].append((unit, paid))
    rows = [
        [
            say.name(name),
            site or say("in_buildings", count=say.number(len(each))),
            say.with_unit(sum(unit.size for unit, _ in each), size_unit(scenario.technologies[name])),
            say.with_unit(
                sum(unit.size - unit.existing_size for unit, _ in each), size_unit(scenario.technologies[name])
            ),
            say.number(sum(paid.investment + paid.grant for _, paid in each)),
        ]
        for (site, name), each in sorted(groups.items(), key=lambda item: _in_order(item[0][0]))
    ]
    return Table(say("plants"), ["", say("where"), say("size"), say("of_which_new"), say("before_grants")], rows)


def street_tables(plan: Plan, say: Language) -> list[Table]:
    """One for each network that has lines."""
    scenario, (names, _) = plan.scenario, street_names(plan.scenario)
    lengths_m, leads_in, found = street_lengths_m(scenario), service_streets(scenario), []
    priced = list(zip(plan.lines, purchases(plan)[len(plan.units) :], strict=False))
    for carrier in dict.fromkeys(line.carrier for line in plan.lines):
        own = [(line, paid) for line, paid in priced if line.carrier == carrier]
        streets = defaultdict(list)
        for line, paid in own:
            streets[names[line.street]].append((line, paid))
        groups = [(name or say("unnamed"), streets[name]) for name in sorted(streets, key=_in_order)]
        rows = []
        for words, each in groups + [(say("total"), own)] * (len(groups) > 1):
            mains = sorted((line for line, _ in each if not leads_in[line.street]), key=lambda line: line.capacity_kw)
            services = [line for line, _ in each if leads_in[line.street]]
            sizes = dict.fromkeys(n.size or say.with_unit(n.capacity_kw, "kW") for n in mains[:1] + mains[-1:])
            lengths = (say.number(sum(lengths_m[line.street] for line in lines)) for lines in (mains, services))
            price = say.number(sum(paid.investment + paid.grant for _, paid in each))
            rows.append([words, f" {say('to')} ".join(sizes), *lengths, say.number(len(services)), price])
        head = [say(key) for key in ("street", "main_sizes", "mains_m", "service_m", "service_count", "before_grants")]
        found.append(Table(say("by_street", name=say.name(carrier)), head, rows, strong=[len(groups)]))
    return found


def household_tables(plan: Plan, households: Sequence[Household], say: Language) -> list[Table]:
    """The customers of each street."""
    nodes, (_, at), streets = {n.id: n for n in plan.scenario.nodes}, street_names(plan.scenario), defaultdict(list)
    for house in sorted(households, key=lambda house: _in_order(say.node(nodes[house.node]))):
        if house.bill is not None:
            streets[at.get(house.node, "")].append(house)
    return [bills.table(plan, streets[name], name or say("unnamed"), say) for name in sorted(streets, key=_in_order)]
