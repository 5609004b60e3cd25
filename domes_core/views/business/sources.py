"""Each assumption behind the council's figures, with where it comes from."""

import re
from collections.abc import Collection, Iterator

from domes_core.business.case import BusinessCase
from domes_core.results.costs import trades
from domes_core.results.plan import Plan
from domes_core.scenario.business import Business
from domes_core.scenario.catalogues.standard import Group
from domes_core.scenario.columns import AIR_TEMPERATURE
from domes_core.scenario.edits.catalogue import catalogue_of
from domes_core.scenario.schema import Asset
from domes_core.scenario.wording import size_unit
from domes_core.views.business.language import Language, Table

Row = tuple[str, str, str]
_MONEY = {"price", "connection_fee", "standing_charge", "capacity_charge", "staff_cost", "administration_cost"}
_FIGURES: dict[Group, tuple[str, ...]] = {
    "carriers": ("import_price", "export_price", "import_co2", "periods"),
    "technologies": ("cost_per_size", "fixed_cost", "lifetime_years", "om_share"),
    "networks": ("cost_per_m", "cost_per_kw_m", "sizes", "lifetime_years", "om_share"),
}
"""An entry has the catalogue's source only while these are the catalogue's."""


def table(plan: Plan, case: BusinessCase | None, alternatives: Collection[str], say: Language) -> Table:
    """`alternatives` are the technologies that the households are compared with."""
    rate = (say("assume.interest"), _share(plan.scenario.interest_rate, say), say("source.planner"))
    rows = [rate, *(_financial(case, say) if case else ()), *_technical(plan, alternatives, say)]
    return Table(say("assumptions"), [say("assumption"), say("value"), say("source")], rows, say("assumptions.note"))


def _share(value: float, say: Language) -> str:
    return f"{say.stated(100 * value)}\u00a0%"


def _financial(case: BusinessCase, say: Language) -> Iterator[Row]:
    terms, usual = case.assumptions, Business()
    stated = {key for key, value in terms if value != getattr(usual, key)}

    def shown(key: str) -> str:
        value = getattr(terms, key)
        if key.endswith("price"):
            return say(f"value.{key}", value=say.price(value))
        text = say.money(value) if key in _MONEY else str(value) if key.endswith("years") else _share(value, say)
        return say(f"value.{key}", value=text)

    groups = {
        "period": ("years",),
        "tariff": ("price", "connection_fee", "standing_charge", "capacity_charge", "by_product_price"),
        "grants": ("grant_share",),
        "extras": ("planning_share", "contingency_share"),
        "overheads": ("staff_cost", "administration_cost", "upkeep_share"),
        "rises": ("tariff_rise", "energy_price_rise", "cost_rise"),
        "loan": ("loan_share", "loan_rate", "loan_years") * bool(terms.loan_share),
        "joining": ("joining_years", "first_year_share") * (terms.joining_years > 1),
    }
    for group, keys in groups.items():
        if given := [shown(key) for key in keys if key in stated or key == "loan_years"]:
            yield say(f"assume.{group}"), ", ".join(given), terms.source or say("source.planner")
        elif group == "grants" and case.grants:
            yield say("assume.grants"), say.round_money(case.grants), say("source.planner")
        else:
            words = (
                shown("years")
                if group == "period"
                else say(f"usual.{group}" if group in ("tariff", "joining") else "usual.none")
            )
            yield say(f"assume.{group}"), words, say("source.default")


def _cited(plan: Plan, group: Group, name: str, say: Language) -> str:
    """The catalogue's first words on the source, which name the work."""
    catalogue = catalogue_of(plan.scenario)
    own, listed = getattr(plan.scenario, group)[name], getattr(catalogue.everything, group).get(name)
    origin = catalogue.origins.get((group, name))
    if not (origin and origin.source) or any(getattr(own, key) != getattr(listed, key) for key in _FIGURES[group]):
        return say("source.planner")
    if origin.source.startswith("Assumed"):
        return say("source.assumed")
    return re.split(r"(?<=[a-z)\d])[.:;] |, as | \((?=\D|\d+ )", origin.source)[0].rstrip(".")


def _upkeep(asset: Asset, say: Language) -> str:
    return say("value.asset", years=say.stated(asset.lifetime_years), upkeep=_share(asset.om_share, say))


def _technical(plan: Plan, more: Collection[str], say: Language) -> Iterator[Row]:
    scenario = plan.scenario
    for trade in (t for t in trades(plan) if t.direction == "import" and t.energy_kwh > 0):
        values = {
            "price": say.price(trade.cost / trade.energy_kwh),
            "grams": say.number(1e6 * trade.co2_t / trade.energy_kwh),
        }
        yield say.name(trade.carrier), say("value.carrier", **values), _cited(plan, "carriers", trade.carrier, say)
    for name in dict.fromkeys([*(unit.technology for unit in plan.units), *more]):
        plant = scenario.technologies[name]
        parts = [say.money(plant.fixed_cost)] * bool(plant.fixed_cost)
        parts.append(f"{say.stated(plant.cost_per_size)}\u00a0{say.currency}/{size_unit(plant)}")
        yield say.name(name), f"{' + '.join(parts)}, {_upkeep(plant, say)}", _cited(plan, "technologies", name, say)
    for name in dict.fromkeys(line.carrier for line in plan.lines):
        network, laid = scenario.networks[name], {line.size for line in plan.lines if line.carrier == name}
        prices = sorted({size.cost_per_m for size in network.sizes if size.name in laid} or {network.cost_per_m})
        words = "\N{EN DASH}".join(dict.fromkeys(map(say.stated, (prices[0], prices[-1])))) + f"\u00a0{say.currency}/m"
        if network.cost_per_kw_m and not network.sizes:
            words += f" + {say.stated(network.cost_per_kw_m)}\u00a0{say.currency}/(kW·m)"
        yield (
            say("assume.lines", name=say.name(name)),
            f"{words}, {_upkeep(network, say)}",
            _cited(plan, "networks", name, say),
        )
    if scenario.carbon_price:
        yield say("assume.carbon"), f"{say.money(scenario.carbon_price)}/t", say("source.planner")
    buildings = [node for node in scenario.nodes if node.demand]
    estimated = sum(any(demand.estimated for demand in node.demand.values()) for node in buildings)
    source = say("source.estimated", count=say.number(estimated)) if estimated else say("source.planner")
    yield say("assume.demand"), say("value.demand", count=say.number(len(buildings)), days=len(plan.days)), source
    if scenario.weather and AIR_TEMPERATURE not in scenario.tables.columns:
        yield say("assume.weather"), say("value.weather"), say("source.normals")
