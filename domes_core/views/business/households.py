"""The households' bills as sentences and tables."""

from collections.abc import Sequence

import pandas as pd

from domes_core.business.households import Household, typical, worse_off
from domes_core.results.plan import Plan
from domes_core.views.business.language import Language, Table

MOST_NAMED = 5


def better_off(households: Sequence[Household]) -> tuple[int, int]:
    """How many are no worse off than on their own, and of how many that is known."""
    compared = sum(h.saving is not None for h in households)
    return compared - len(worse_off(households)), compared


def verdict(households: Sequence[Household], price: float, say: Language) -> str:
    better, compared = better_off(households)
    if not compared:
        return say("households.no_alternative")
    words = say("households.better", price=say.price(price), better=say.number(better), all=say.number(compared))
    if today := [saving for h in households if (saving := h.saving_on_today) is not None]:
        fewer = say.number(sum(saving > -0.5 for saving in today))
        words += " " + say("households.today", better=fewer, all=say.number(len(today)))
    if assumed := sum(h.today_assumed for h in households if h.bill is not None):
        words += " " + say("households.assumed", count=say.number(assumed))
    return words


def three_ways(house: Household, say: Language) -> list[tuple[str, float]]:
    """Its yearly cost on the network, on its own and today, as far as they are known."""
    own = say.listed([say.name(name) for name in house.alternative_plants]) or say("bought")
    now = say(
        "household.today_assumed" if house.today_assumed else "household.today", plant=say.name(house.today_plant or "")
    )
    ways = [
        (say("household.network"), house.cost),
        (say("household.own", plants=own), house.alternative),
        (now, house.today),
    ]
    return [(words, cost) for words, cost in ways if cost is not None]


def typical_title(households: Sequence[Household], say: Language) -> str:
    house = typical(households)
    return "" if house is None else say("household.typical", kwh=say.number(round(house.demand_kwh, -2)))


def table(plan: Plan, households: Sequence[Household], title: str, say: Language, note: str = "") -> Table:
    nodes = {node.id: node for node in plan.scenario.nodes}
    head = [say(key) for key in ("building", "mwh_a_year", "col.network", "col.own", "col.saving", "col.today")]
    rows = [
        [
            say.node(nodes[h.node]),
            say.number(h.demand_kwh / 1e3, 1),
            *("" if money is None else say.number(money) for money in (h.cost, h.alternative, h.saving, h.today)),
        ]
        for h in households
    ]
    return Table(title, head, rows, note)


def worst_table(plan: Plan, households: Sequence[Household], say: Language) -> Table:
    worse = worse_off(households)
    more = say("worse_off.more", count=say.number(len(worse) - MOST_NAMED)) if len(worse) > MOST_NAMED else ""
    return table(plan, worse[:MOST_NAMED], say("worse_off"), say, more)


def bill_sentence(house: Household, say: Language) -> str:
    words = [say("household.needs", kwh=say.number(house.demand_kwh))]
    if house.besides >= 0.5:
        words.append(say("household.besides", money=say.money(house.besides)))
    if house.saving is not None:
        words.append(
            say("household.saves" if house.saving >= 0 else "household.loses", money=say.money(abs(house.saving)))
        )
    return " ".join(words)


def frame(plan: Plan, households: Sequence[Household], say: Language) -> pd.DataFrame:
    """Numbers that can be sorted. Those who lose most come first, and those not connected last."""
    nodes = {node.id: node for node in plan.scenario.nodes}
    rows = [
        (say.node(nodes[h.node]), h.demand_kwh, h.cost, h.alternative, h.saving, h.today)
        for h in sorted(households, key=lambda h: (h.bill is None, h.saving or 0))
    ]
    head = [say(key) for key in ("building", "kwh_a_year", "col.network", "col.own", "col.saving", "col.today")]
    return pd.DataFrame(rows, columns=head).astype(dict.fromkeys(head[1:], float))
