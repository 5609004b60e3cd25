"""The fields of the business case. They are saved with the district, and change no plan."""

from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from domes_core.business.assumptions import with_changes
from domes_core.scenario.business import Business
from domes_core.scenario.schema import Scenario
from domes_core.ui import state
from domes_core.ui.text import label, plain
from domes_core.ui.widgets import fields
from domes_core.views.business.language import Language


class _Field(NamedTuple):
    words: str
    help: str
    placeholder: str | None = None
    """What holds while it is empty, if it may be."""


TARIFF = {
    "price": _Field(
        "Unit price ({price})", "In the first year. Leave it empty for the price that breaks even.", "Break even"
    ),
    "standing_charge": _Field("Standing charge ({money} a year)", "For each building."),
    "capacity_charge": _Field("Capacity charge ({money}/kW a year)", "On its substation, or the most that it draws."),
    "connection_fee": _Field("Connection fee ({money})", "Paid once by each building that joins."),
    "grant_share": _Field(
        "Grant (%)", "Of the operator's first investment. Germany's BEW pays up to 40 %.", "As in the plan"
    ),
}
MORE = (
    {
        "years": _Field("Period (years)", "VDI 2067 usually takes 20. What lasts longer has a residual value."),
        "planning_share": _Field("Planning (%)", "Of the price of what is built."),
        "contingency_share": _Field("Contingency (%)", "A reserve, of the price of what is built."),
        "joining_years": _Field("All connected from year", "Up to it, the customers join evenly."),
        "first_year_share": _Field(
            "Connected in year 1 (%)", "Of all customers, if they join over years.", "Even steps"
        ),
    },
    {
        "staff_cost": _Field("Staff ({money} a year)", "Whatever the number of customers."),
        "administration_cost": _Field("Administration ({money} a year)", "With billing and insurance."),
        "upkeep_share": _Field("Upkeep (% a year)", "Of the price of all that the operator builds.", "As in the plan"),
        "by_product_price": _Field("By-products ({price})", "Paid for a CHP's power and the like.", "Selling price"),
    },
    {
        "tariff_rise": _Field("Tariff rise (% a year)", "Of the unit price and the yearly charges."),
        "energy_price_rise": _Field("Energy price rise (% a year)", "Of what the operator buys."),
        "cost_rise": _Field("Other costs' rise (% a year)", "Of upkeep, staff and replacements."),
    },
    {
        "loan_share": _Field("Borrowed (%)", "Of what is invested at the start, after grants and fees."),
        "loan_rate": _Field("Interest on the loan (%)", "It is paid back in equal yearly sums.", "The district's"),
        "loan_years": _Field("Years of the loan", "What is still owed at the end of the period is paid then."),
    },
)
_OWNERS = {"operator": "The operator", "building": "Each building"}
_COLUMNS = 5


def _set(key: str, scenario: Scenario, value: Any) -> Scenario:
    return scenario.model_copy(update={"business": with_changes(scenario.business, {key: value})})


def _numbers(entries: dict[str, _Field]) -> None:
    terms = state.scenario().business
    say, money = Language(currency=terms.currency), plain(terms.currency)
    price_unit = say.price_unit.replace(terms.currency, money)
    for column, (key, entry) in zip(st.columns(_COLUMNS), entries.items(), strict=False):
        scale = 100 if "%" in entry.words else say.price_factor if "{price}" in entry.words else 1
        limits = {
            name: getattr(rule, name) * scale for rule in _rules(key) for name in ("ge", "le") if hasattr(rule, name)
        }
        value = getattr(terms, key)
        with column:
            fields.number(
                entry.words.format(money=money, price=price_unit),
                None if value is None else round(value * scale, 10),
                lambda scenario, typed, key=key, scale=scale: _set(key, scenario, typed and typed / scale),  # type: ignore[misc]
                key=f"business:{key}",
                optional=entry.placeholder is not None,
                whole=key.endswith("years"),
                min_value=limits.get("ge", 0),
                max_value=limits.get("le", 100 if "%" in entry.words else None),
                placeholder=entry.placeholder,
                help=entry.help,
            )


def _rules(key: str) -> Iterable[Any]:
    return Business.model_fields[key].metadata


def tariff() -> None:
    _numbers(TARIFF)


def more(network: str, networks: Iterable[str]) -> None:
    terms = state.scenario().business
    for entries in MORE:
        _numbers(entries)
    which, owner, currency, source = st.columns([1, 1, 1, 2])
    with which:
        hint = "The network whose operator this is about."
        fields.choice(
            "Network", network, networks, partial(_set, "network"), key="business:network", format_func=label, help=hint
        )
    with owner:
        fields.choice(
            "Substations belong to",
            terms.substations,
            _OWNERS,
            partial(_set, "substations"),
            key="business:substations",
            format_func=_OWNERS.get,
            help="Who pays for them and their upkeep.",
        )
    for column, key, words, hint, most in (
        (currency, "currency", "Currency", "A label for the business case and the report. Nothing is converted.", 8),
        (source, "source", "Source of these assumptions", "The report names it.", 300),
    ):
        with column:
            fields.field(
                st.text_input,
                words,
                getattr(terms, key),
                partial(_set, key),
                key=f"business:{key}",
                help=hint,
                max_chars=most,
            )
