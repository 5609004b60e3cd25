"""The households and the variants as the workbook's rows, with numbers unrounded."""

from collections.abc import Sequence
from typing import Any

from domes_core.exports.business import BusinessParts
from domes_core.studies.business.households import mean_cost_per_kwh
from domes_core.views.business import variants
from domes_core.views.business.annex import street_names
from domes_core.views.business.language import Language
from domes_core.views.text import label

Sheet = tuple[list[str], list[Sequence[Any]]]
"""Its headings and its rows."""


def business_sheets(parts: BusinessParts) -> dict[str, Sheet]:
    say, found = Language(currency=parts.terms.currency), {}
    if parts.households:
        found["Households"] = _households(parts, say)
    if parts.variants:
        found["Variants"] = _variants(parts, say)
    return found


def _households(parts: BusinessParts, say: Language) -> Sheet:
    nodes, (_, streets) = {node.id: node for node in parts.plan.scenario.nodes}, street_names(parts.plan.scenario)
    head = ["Node", "Name", "Street", "Demand (kWh a year)", f"Of which to the operator ({say('money_a_year')})"]
    head.insert(4, say("col.network"))
    head += [say("col.own"), "Its plants", say("col.saving"), say("col.today"), "Today's plant", "Assumed"]
    return head, [
        (
            *(h.node, nodes[h.node].name or nodes[h.node].address, streets.get(h.node), h.demand_kwh, h.cost, h.bill),
            *(h.alternative, ", ".join(map(label, h.alternative_plants)), h.saving),
            *(h.today, h.today_plant and label(h.today_plant), h.today_assumed),
        )
        for h in parts.households
    ]


def _variants(parts: BusinessParts, say: Language) -> Sheet:
    found, money = parts.variants, say.currency
    assert found is not None
    units = {
        "investment": money,
        "annual_cost": money,
        "cost_per_kwh": f"{money}/kWh",
        "break_even_price": f"{money}/kWh",
    }
    head = [
        f"{words.rpartition(' (')[0]} ({units[key]})" if key in units else words
        for key, words in variants.headings(say).items()
    ]
    rows: list[Sequence[Any]] = [
        (
            name := variants.title(found, v, say),
            *map(row.get, variants.headings(say)),
            v.note and say(f"variant.{v.note}", name=name),
        )
        for v, row in zip(found.variants, variants.figures(found, parts.terms, mean_cost_per_kwh), strict=True)
    ]
    return ["Variant", *head, "Note"], rows
