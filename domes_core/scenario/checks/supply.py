"""Buildings that nothing could ever supply, whatever is built. Sizes and hours are left to the optimiser."""

from collections import defaultdict

from domes_core.errors import Fault
from domes_core.scenario.connecting import is_banned, open_sites
from domes_core.scenario.locations import of_node
from domes_core.scenario.schema import Node, Route, Scenario, Technology

Point = tuple[str, str]
"""A node's id and a carrier."""


def unsupplied(scenario: Scenario) -> list[Fault]:
    """Each demand that no source can reach. It also takes a draft, and passes over names that lead nowhere."""
    needs = _needs(scenario)
    reach = _Reach(scenario, set(needs))
    return [
        of_node(n, node).at("demand", carrier).fault("unsupplied", *_explain(scenario, reach, node, carrier))
        for (name, carrier), (n, node) in needs.items()
        if (name, carrier) not in reach.has
    ]


def _needs(scenario: Scenario) -> dict[Point, tuple[int, Node]]:
    positive = {name for name, values in scenario.tables.columns.items() if (values > 0).any()}
    return {
        (node.id, carrier): (position, node)
        for position, node in enumerate(scenario.nodes)
        for carrier, demand in node.demand.items()
        if carrier in scenario.carriers
        and (demand.shape in positive if demand.annual_mwh is None else demand.annual_mwh)
    }


def _plants(scenario: Scenario, node: Node) -> dict[str, Technology]:
    """The technologies that exist or may be built at a node."""
    return {
        name: scenario.technologies[name]
        for name, site in open_sites(scenario, node).items()
        if name in scenario.technologies and (site.existing_size or (site.max_size and site.build != "forbidden"))
    }


class _Reach:
    """Where each carrier can get to from where it is bought or made."""

    def __init__(self, scenario: Scenario, users: set[Point]) -> None:
        self.has: set[Point] = set()
        self.sends: set[Point] = set()
        self.on_street = {end for street in scenario.streets for end in (street.start, street.end)}
        self.blocked: dict[Point, list[tuple[str, str]]] = defaultdict(list)
        """For each point, the neighbours that may not send to it, and what would let them."""
        self._lines: dict[Point, list[str]] = defaultdict(list)
        self._products: dict[Point, list[tuple[str, list[Point]]]] = defaultdict(list)
        """For each point, what can be made with it, and all that this takes."""
        self.unconnected = {(n.id, c) for n in scenario.nodes for c, choice in n.connect.items() if choice == "never"}
        self._lay_lines(scenario)
        closed = {name for name, network in scenario.networks.items() if not network.users_feed_in}
        self._spread(self._sources(scenario), {point for point in users if point[1] in closed} | self.unconnected)
        self.made = {carrier for _, carrier in self.has}
        self.sent = {carrier for _, carrier in self.sends}
        self.gaps = self._gaps()

    def _lay_lines(self, scenario: Scenario) -> None:
        open_route = Route()
        for carrier, network in scenario.networks.items():
            for street in scenario.streets:
                route = street.lines.get(carrier, open_route)
                for start, end, backward in ((street.start, street.end, False), (street.end, street.start, True)):
                    if route.build == "forbidden" and not route.existing_kw:
                        mend = f"allow a line for {carrier} on street {street.start}-{street.end}"
                    elif route.existing_kw and backward and not network.bidirectional:
                        mend = f"reverse street {street.start}-{street.end}, whose existing line flows the other way"
                    else:
                        self._lines[start, carrier].append(end)
                        continue
                    self.blocked[end, carrier].append((start, mend))

    def _sources(self, scenario: Scenario) -> list[Point]:
        sources = []
        bought = {name: carrier for name, carrier in scenario.carriers.items() if carrier.import_price is not None}
        for node in scenario.nodes:
            for name, carrier in bought.items():
                if carrier.everywhere or name in node.exchange or name in node.connections:
                    sources.append((node.id, name))
            for plant in _plants(scenario, node).values():
                if plant.free_yield not in (None, 0):
                    sources += [(node.id, name) for name in plant.makes]
                for name, output in plant.conversions.items():
                    if output.offset_kw > 0:
                        sources.append((node.id, name))
                    for fuel in plant.takes:
                        if output.slope_of(fuel) > 0:
                            needed = [(node.id, c) for c in (fuel, *(c for c, kw in plant.also_takes.items() if kw))]
                            for point in needed:
                                self._products[point].append((name, needed))
        return sources

    def _spread(self, sources: list[Point], may_not_feed_in: set[Point]) -> None:
        arrivals = [(point, False) for point in sources]
        while arrivals:
            point, by_line = arrivals.pop()
            node, carrier = point
            if point not in self.has and not (by_line and point in self.unconnected):
                self.has.add(point)
                arrivals += [
                    ((node, made), False)
                    for made, needed in self._products.get(point, ())
                    if self.has.issuperset(needed)
                ]
            if point not in self.sends and (by_line or point not in may_not_feed_in):
                self.sends.add(point)
                arrivals += [((end, carrier), True) for end in self._lines.get(point, ())]

    def _gaps(self) -> dict[Point, str]:
        """For the points that one closed street parts from a source, how to open it."""
        gaps: dict[Point, str] = {}
        todo = [
            (point, mend)
            for point, closed in self.blocked.items()
            for start, mend in closed
            if (start, point[1]) in self.sends
        ]
        while todo:
            point, mend = todo.pop()
            if point not in gaps and point not in self.sends:
                gaps[point] = mend
                todo += [((end, point[1]), mend) for end in self._lines.get(point, ())]
        return gaps


def _explain(scenario: Scenario, reach: _Reach, node: Node, carrier: str) -> tuple[str, str]:
    """Why the carrier does not get there, and the ways to change that."""
    who = node.name or "The building"
    makers = [name for name, technology in scenario.technologies.items() if carrier in technology.makes]
    here = _plants(scenario, node)
    ways = []
    if refused := [
        name for name, choice in node.connect.items() if choice == "never" and (node.id, name) in reach.sends
    ]:
        why = f"it will not connect to the {' or '.join(refused)} network"
        ways.append("let it connect")
    elif "must" in node.connect.values() and carrier not in node.connect:
        why = "it must connect, and no network reaches it"
        ways.append("join it to the streets that lead to a plant, or do not make it connect")
    elif carrier not in reach.made:
        why = "it can be neither bought nor made anywhere in the district"
    elif carrier not in scenario.networks:
        why = f"there is no network for {carrier}"
        ways.append(f"add a network for {carrier}")
    elif carrier not in reach.sent:
        why = "only other buildings have it, and they may not feed the network"
        ways.append(f"add a plant site or set networks.{carrier}.users_feed_in")
    elif (node.id, carrier) in reach.gaps:
        why = "no line may bring it there"
        ways.append(reach.gaps[node.id, carrier])
    else:
        why = "no open street leads there from a source" if node.id in reach.on_street else "it is on no street"
        ways.append(f"connect it by a street to a node that has {carrier}")
    if banned := [
        name for name in makers if name in node.technologies and is_banned(scenario, scenario.technologies[name])
    ]:
        makers = [name for name in makers if not is_banned(scenario, scenario.technologies[name])]
        ways.append(f"lift the ban on new fossil plants in buildings, which rules out its {' and '.join(banned)}")
    for name, plant in here.items():
        if carrier in plant.conversions:
            ways.append(f"bring {' or '.join(plant.takes)} to its {name}")
    if others := [name for name in makers if name not in here]:
        ways.append(f"allow {' or '.join(others)} there")
    if scenario.carriers[carrier].import_price is not None:
        ways.append(f"add a grid connection for {carrier} (exchange)")
    elif not ways:
        ways.append(f"add a technology that makes {carrier}, or give it an import_price and a grid connection")
    mend = ", or ".join(ways)
    return f"{who} needs {carrier}, but nothing can supply it: {why}.", f"{mend[0].upper()}{mend[1:]}."
