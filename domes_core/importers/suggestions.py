"""Edits that fill in defaults: demand from a building's type and floor area, and sizes from its demand and roof."""

import math
from collections.abc import Collection, Iterable
from statistics import fmean

from domes_core.errors import refuse
from domes_core.scenario.columns import AIR_TEMPERATURE, PROFILES, PV_YIELD, SOLAR_HEAT_YIELD, available_columns
from domes_core.scenario.edits.catalogue import PEAK_MARGIN, PV_KWP_PER_ROOF_M2, STORE_HOURS, add_standard
from domes_core.scenario.edits.catalogue_edits import free_name, move_output
from domes_core.scenario.edits.node_edits import changed, map_nodes, role_of
from domes_core.scenario.edits.series_edits import annual_mwh, set_demand
from domes_core.scenario.edits.substations import substations
from domes_core.scenario.schema import (
    DAYS,
    HOURS,
    Demand,
    Node,
    Scenario,
    Site,
    Storing,
    Technology,
    Weather,
)
from domes_core.timeseries.estimates import FLOOR_M2, estimated_mwh
from domes_core.timeseries.solar import COLLECTOR_KWP_PER_M2
from domes_core.timeseries.summaries import Loads
from domes_core.timeseries.weather import typical_weather

# Every figure here is an assumption, and is stated as one where it is used.
KWP_PER_ROOF_M2 = {PV_YIELD: PV_KWP_PER_ROOF_M2, SOLAR_HEAT_YIELD: COLLECTOR_KWP_PER_M2 / 2}
"""By the yield that a plant follows. Each takes half of the roof."""
USABLE_ROOF_SHARE = 0.5
STOREYS = 3
SEASONAL_SHARE = 0.5
"""The largest seasonal store, as a share of the year's demand."""
FALLBACK_SIZE = 100.0
_WORDS = {"heat": ("heat",), "electricity": ("electric", "power"), "cooling": ("cool", "cold", "chill")}


def type_of(node: Node) -> str | None:
    """The building type that its generated demands share."""
    kinds = {d.profile.rpartition("_")[0] for d in node.demand.values() if d.profile and d.profile in PROFILES}
    return kinds.pop() if len(kinds) == 1 else None


def main_carriers(scenario: Scenario) -> dict[str, str]:
    """This district's names for heat, electricity and cooling, if any: by name, or by what its buildings use."""
    found = {}
    for use, words in _WORDS.items():
        named = [name for name in scenario.carriers if name.casefold() == use]
        used = (c for n in scenario.nodes for c, d in n.demand.items() if d.profile and d.profile.endswith(f"_{use}"))
        alike = (name for name in scenario.carriers if any(word in name.casefold() for word in words))
        if carrier := next(iter(named), None) or next(used, None) or next(alike, None):
            found[use] = carrier
    return found


def _estimate(profile: str, node: Node, weather: Weather | None) -> Demand:
    return Demand(profile=profile, annual_mwh=estimated_mwh(profile, node, weather), estimated=True)


def set_profile(scenario: Scenario, ids: Collection[str], carrier: str, profile: str) -> Scenario:
    """A typed or measured annual total is kept. Any other is estimated from the floor area."""
    weather = _with_weather(scenario).weather

    def demand(node: Node) -> Demand:
        old = node.demand.get(carrier, Demand())
        mwh = None if old.estimated else old.annual_mwh
        if old.annual_mwh is None and (measured := annual_mwh(scenario, old)):
            mwh = round(measured, 3)
        if mwh is None:
            return _estimate(profile, node, weather)
        return Demand(profile=profile, annual_mwh=mwh, full_load_hours=old.full_load_hours)

    return _with_weather(set_demand(scenario, ids, carrier, demand))


def set_type(scenario: Scenario, ids: Collection[str], kind: str) -> Scenario:
    """Generated demands take the type, and measured ones stay. A building with none gets heat and electricity."""
    ids, main = set(ids), {use: name for use, name in main_carriers(scenario).items() if use != "cooling"}
    todo: dict[tuple[str, str], list[str]] = {}
    for node in (node for node in scenario.nodes if node.id in ids):
        uses = {c: d.profile.rpartition("_")[2] for c, d in node.demand.items() if d.profile and d.profile in PROFILES}
        if set(uses.values()) <= {"cooling"}:
            uses |= {c: use for use, c in main.items() if c not in node.demand}
        for carrier, use in uses.items():
            todo.setdefault((carrier, use), []).append(node.id)
    if not todo:
        problem = "Measured demand is kept." if main else "The district has no carrier for heat or electricity."
        raise refuse("Building type", problem, "Choose the type as the hourly pattern of each demand.")
    for (carrier, use), some in todo.items():
        scenario = set_profile(scenario, some, carrier, f"{kind}_{use}")
    return scenario


def add_cooling(scenario: Scenario, ids: Collection[str]) -> Scenario:
    """Give the buildings that lack it their type's cooling. A district with no way to meet it gets the chiller.

    The chiller is allowed at those of the buildings whose technologies have been chosen already.
    """
    ids, carrier = set(ids), main_carriers(scenario).get("cooling", "cooling")
    if carrier not in scenario.carriers:
        scenario = add_standard(scenario, "carriers", carrier)
    nodes = [node for node in scenario.nodes if node.id in ids and carrier not in node.demand]
    for kind in dict.fromkeys(map(type_of, nodes)):
        alike = [node.id for node in nodes if type_of(node) == kind]
        scenario = set_profile(scenario, alike, carrier, f"{kind or 'residential'}_cooling")
    if scenario.carriers[carrier].import_price is not None:
        return scenario
    if not _makers(scenario, carrier):
        scenario = _with_chiller(scenario, carrier)
    makers = _makers(scenario, carrier)
    unserved = [node.id for node in nodes if node.technologies and not node.technologies.keys() & makers]
    return allow(scenario, unserved, scenario.reference.get(carrier, makers[0]))


def _makers(scenario: Scenario, carrier: str) -> list[str]:
    return [name for name, t in scenario.technologies.items() if carrier in t.conversions]


def _with_chiller(scenario: Scenario, cooling: str) -> Scenario:
    """The standard chiller, on this district's own names for cooling and electricity."""
    name, power = free_name("chiller", scenario.technologies), main_carriers(scenario).get("electricity", "electricity")
    added = move_output(add_standard(scenario, "technologies", "chiller", name), name, "cooling", cooling)
    chiller = changed(added.technologies[name], input=power)
    carriers = {c: carrier for c, carrier in added.carriers.items() if c in scenario.carriers or c == power}
    return changed(added, carriers=carriers, technologies=added.technologies | {name: chiller})


def set_floor_area(scenario: Scenario, ids: Collection[str], area_m2: float | None) -> Scenario:
    """Estimated demands follow."""
    return map_nodes(scenario, ids, lambda node: followed(node, changed(node, floor_area_m2=area_m2), scenario.weather))


def followed(old: Node, new: Node, weather: Weather | None = None) -> Node:
    """`new`, with the estimates that it has from `old` following its floor area and type.

    They are then their type's default. One that has a meter's pattern, and so no type, changes in proportion.
    """
    demands = dict(new.demand)
    for carrier, demand in new.demand.items():
        before = old.demand.get(carrier)
        if not demand.estimated or before is None or before.annual_mwh != demand.annual_mwh:
            continue
        if (old.floor_area_m2, before.profile) == (new.floor_area_m2, demand.profile):
            continue
        if demand.profile and demand.profile in PROFILES:
            demands[carrier] = _estimate(demand.profile, new, weather)
        elif demand.annual_mwh and old.floor_area_m2 and new.floor_area_m2 is not None:
            mwh = round(demand.annual_mwh * new.floor_area_m2 / old.floor_area_m2, 3)
            demands[carrier] = changed(demand, annual_mwh=mwh)
    return new if demands == new.demand else changed(new, demand=demands)


def estimate_demand(scenario: Scenario, ids: Collection[str]) -> Scenario:
    """Replace typed annual totals by the type's default for the floor area."""
    return map_nodes(scenario, ids, lambda node: _estimated(node, scenario.weather))


def _estimated(node: Node, weather: Weather | None) -> Node:
    demands = {
        carrier: _estimate(demand.profile, node, weather)
        for carrier, demand in node.demand.items()
        if demand.profile and demand.profile in PROFILES
    }
    return changed(node, demand=node.demand | demands)


def _with_weather(scenario: Scenario) -> Scenario:
    if AIR_TEMPERATURE in available_columns(scenario) or not scenario.nodes:
        return scenario
    centre = (round(fmean(getattr(node, axis) for node in scenario.nodes), 4) for axis in ("lon", "lat"))
    return changed(scenario, weather=typical_weather(*centre))


class Sizes:
    """The largest size to allow: enough for a building's design peak, or at any other node for the district's peak."""

    def __init__(self, scenario: Scenario) -> None:
        self._loads, self._simultaneity = Loads(scenario), scenario.simultaneity
        totals_kw = self._loads.totals_kw(scenario.nodes)
        for mains, served in {
            (n, scenario.technologies[name].rated_carrier) for name, n in substations(scenario).items()
        }:
            if served in totals_kw:
                totals_kw[mains] = totals_kw.get(mains, 0) + totals_kw[served]
        self._peaks_kw = {name: float(kw.max()) for name, kw in totals_kw.items()}
        self._annual_kwh = {name: float(kw.sum()) for name, kw in totals_kw.items()}

    def design_kw(self, demand: Demand) -> float:
        return self._loads.peak_kw(demand) / (self._simultaneity if demand.diversified else 1)

    def of(self, node: Node, technology: Technology) -> float | None:
        """None if nothing says what it would be for."""
        if technology.saved_share:
            return node.floor_area_m2
        peaks = {c: self.design_kw(d) for c, d in node.demand.items()}
        annual_kwh = {c: 1000 * self._loads.annual_mwh(d) for c, d in node.demand.items()}
        if role_of(node) != "building":
            peaks, annual_kwh = self._peaks_kw, self._annual_kwh
        if store := technology.storing:
            kwh = max(STORE_HOURS, 1 / store.discharge_rate) * peaks.get(store.carrier, 0)
            seasonal_kwh = SEASONAL_SHARE * annual_kwh.get(store.carrier, 0) if _is_seasonal(store) else 0
            return _round_up(max(kwh, seasonal_kwh))
        if technology.free_yield is not None:
            if (kwp := _on_roof(node, technology)) is not None or technology.free_yield == PV_YIELD:
                return kwp
            if technology.size_unit == "kWp":
                return _round_up(PEAK_MARGIN * peaks.get(technology.rated_carrier, 0))
            # Only the planner knows what such a source gives, and a generous guess would be free energy for all.
            return _round_up(annual_kwh.get(technology.rated_carrier, 0) / (DAYS * HOURS))
        slopes = {carrier: output.slope_of(technology.takes[0]) for carrier, output in technology.conversions.items()}
        rated = slopes.get(technology.rated_carrier, 0)
        sizes = (peaks.get(carrier, 0) * rated / slope for carrier, slope in slopes.items() if slope)
        return _round_up(PEAK_MARGIN * max(sizes, default=0))


def allow(scenario: Scenario, ids: Collection[str], name: str) -> Scenario:
    """Give a technology its suggested largest size. What exists, the least size and forcing stay."""
    sizes = Sizes(scenario)

    def change(node: Node) -> Node:
        size, site = sizes.of(node, scenario.technologies[name]), node.technologies.get(name)
        site = site or Site(max_size=FALLBACK_SIZE)
        if size is not None:
            follows = _can_follow(scenario.technologies[name])
            site = changed(site, max_size=max(size, site.existing_size, site.min_size), follows_demand=follows)
        return changed(node, technologies={**node.technologies, name: site})

    return map_nodes(scenario, ids, change)


def allow_usual(scenario: Scenario, ids: Collection[str]) -> Scenario:
    """Add what suits each node, and leave what it has. Cogeneration and seasonal stores are for plant sites."""
    sizes = Sizes(scenario)

    indoors = {scenario.technologies[name].rated_carrier for name in substations(scenario)} - scenario.networks.keys()

    def suits(node: Node, technology: Technology) -> bool:
        if technology.saved_share:
            return False  # What it saves holds for one kind of building.
        if (indoors - node.demand.keys()) & {*technology.makes, technology.rated_carrier}:
            return False  # Behind the substations, nothing could take it from here.
        if indoors and role_of(node) == "building" and technology.rated_carrier not in node.demand:
            return False  # It is a plant site's.
        if indoors and technology.roof_per_size_m2 and role_of(node) != "building":
            return False
        if technology.free_yield is not None:
            return _on_roof(node, technology) is not None
        central = _is_seasonal(technology.storing) if technology.storing else len(technology.makes) > 1
        return not central or role_of(node) != "building"

    def change(node: Node) -> Node:
        sites = {
            name: Site(max_size=size, follows_demand=True)
            for name, technology in scenario.technologies.items()
            if name not in node.technologies and suits(node, technology) and (size := sizes.of(node, technology))
        }
        if node.usable_roof_m2 is None and any(scenario.technologies[name].roof_per_size_m2 for name in sites):
            node = changed(node, usable_roof_m2=usable_roof_m2(node))
        return changed(node, technologies=node.technologies | sites) if sites else node

    return map_nodes(scenario, ids, change)


def _can_follow(plant: Technology) -> bool:
    """What a source such as waste heat can give does not grow with the demand."""
    return (plant.free_yield is None and not plant.saved_share) or plant.size_unit == "kWp"


def lacking(nodes: Iterable[Node]) -> list[str]:
    """The plant sites, and the buildings with a demand, at which nothing may be built."""
    return [node.id for node in nodes if not node.technologies and (node.demand or role_of(node) == "plant_site")]


def _roof_m2(node: Node) -> float | None:
    floor_m2 = node.floor_area_m2 or FLOOR_M2.get(type_of(node) or "")
    return floor_m2 / STOREYS if node.roof_area_m2 is None and floor_m2 else node.roof_area_m2


def usable_roof_m2(node: Node) -> float | None:
    roof_m2 = _roof_m2(node)
    return None if roof_m2 is None else round(USABLE_ROOF_SHARE * roof_m2, 1)


def _on_roof(node: Node, plant: Technology) -> float | None:
    """The kWp that fit, or None if it is no solar plant or the roof is unknown."""
    roof_m2, kwp_per_m2 = _roof_m2(node), KWP_PER_ROOF_M2.get(str(plant.free_yield))
    return None if roof_m2 is None or kwp_per_m2 is None else round(kwp_per_m2 * roof_m2, 1)


def _is_seasonal(store: Storing) -> bool:
    """It takes days to empty, and keeps most of its content for a month."""
    return store.discharge_rate < 1 / (2 * HOURS) and (1 - store.loss_per_hour) ** (30 * HOURS) > 0.5


def _round_up(size: float) -> float | None:
    """To two significant digits."""
    if not 0 < size < math.inf:
        return None
    digits = 1 - math.floor(math.log10(size))
    return round(math.ceil(round(size * 10.0**digits, 6)) / 10.0**digits, max(digits, 0))
