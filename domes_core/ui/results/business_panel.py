"""The tabs of "What it costs": the operator, the households and the variants."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import pandas as pd
import streamlit as st

from domes_core.business.case import BusinessCase, case_of
from domes_core.business.households import Household, typical
from domes_core.business.ownership import network_of
from domes_core.business.variants import FOLDER, Variants, read_variants
from domes_core.jobs.adopt import adopt
from domes_core.jobs.runs import Run
from domes_core.jobs.study_jobs import StudyJob
from domes_core.results.plan import Plan
from domes_core.scenario.business import Business
from domes_core.scenario.schema import Scenario
from domes_core.studies.business.households import household_bills, mean_cost_per_kwh
from domes_core.ui import state
from domes_core.ui.results import business_fields, what_if_panel
from domes_core.ui.text import label, node_label, plain
from domes_core.ui.widgets import charts
from domes_core.views.business import charts as figures
from domes_core.views.business import colourings as paints
from domes_core.views.business import households, operator, risks, variants
from domes_core.views.business.language import Language, Table
from domes_core.views.colourings import Colouring, Paint

LIMIT_S = 120


def terms_for(plan: Plan, district: Scenario | None = None) -> Business:
    """The open district's assumptions. A network that came after the plan is not the plan's."""
    terms = (district or state.scenario()).business
    return terms if terms.network in plan.scenario.networks else terms.model_copy(update={"network": None})


def case_for(plan: Plan) -> BusinessCase | None:
    return _case(plan, id(plan), terms_for(plan).model_dump_json())[0]


def bills_for(plan: Plan) -> list[Household]:
    return _bills(plan, id(plan), terms_for(plan).model_dump_json())[0]


@st.cache_resource(max_entries=8, show_spinner=False)
def _case(_plan: Plan, identity: int, terms: str) -> tuple[BusinessCase | None, Plan]:
    """The plan is kept too, so that no other takes its identity."""
    return case_of(_plan, Business.model_validate_json(terms)), _plan


@st.cache_resource(max_entries=8, show_spinner="Pricing each building's own supply")
def _bills(_plan: Plan, identity: int, terms: str) -> tuple[list[Household], Plan]:
    case, _ = _case(_plan, identity, terms)
    return household_bills(case) if case else [], _plan


def colourings(plan: Plan) -> Iterator[Colouring]:
    """The business case is worked out only once one of them is chosen."""
    network = network_of(plan.scenario, terms_for(plan), plan)
    if any(line.carrier == network for line in plan.lines):
        yield Colouring("Household's bill", partial(_painted, plan, paints.bills))
        for words, today in (("own supply", False), ("today", True)):
            yield Colouring(f"Bill against {words}", partial(_painted, plan, partial(paints.savings, today=today)))


def _painted(plan: Plan, paint: Callable[[list[Household], float, Language], Paint]) -> Paint | None:
    case = case_for(plan)
    return paint(bills_for(plan), case.price, Language(currency=case.assumptions.currency)) if case else None


def _table(table: Table, titled: bool = True) -> None:
    if titled:
        st.markdown(f"**{plain(table.title)}**")
    rows = [
        [f"**{plain(c)}**" if c and i in table.strong else plain(c) for c in row] for i, row in enumerate(table.rows)
    ]
    st.table(
        pd.DataFrame(rows, columns=[plain(words) or " " for words in table.head]), hide_index=True, border="horizontal"
    )
    if table.note:
        st.caption(plain(table.note))


def _with_case(plan: Plan, show: Callable[[BusinessCase, Language], None]) -> None:
    if state.has_news():
        st.rerun()
    terms = terms_for(plan)
    network, case = network_of(plan.scenario, terms, plan), case_for(plan)
    if network is None:
        st.info("This district has no network, so there is no operator and no tariff.")
        return
    if case is None:
        st.info(
            plain(
                f"In this plan, no {label(network).lower()} network has a customer. To see what one would cost, "
                "compare the variants on the next tab, and open one of them."
            )
        )
    else:
        business_fields.tariff()
    with st.expander("More assumptions"):
        business_fields.more(network, plan.scenario.networks)
    if case:
        show(case, Language(currency=terms.currency))


def operator_tab(plan: Plan) -> None:
    _with_case(plan, _operator)


def households_tab(plan: Plan) -> None:
    _with_case(plan, _households)


def _operator(case: BusinessCase, say: Language) -> None:
    st.markdown(
        plain(" ".join([operator.verdict(case, say), operator.who_owns(case, say), operator.loan_sentence(case, say)]))
    )
    with st.container(horizontal=True, key="operator-figures"):
        for words, value, meaning in operator.figures(case, say):
            st.metric(words, plain(value), help=plain(meaning))
    left, right = st.columns(2, gap="large")
    with left:
        _table(operator.investment_table(case, say))
    with right:
        _table(operator.cost_table(case, say))
    left, right = st.columns(2, gap="large")
    with left:
        st.markdown("**The operator's cash flow**")
        charts.show(figures.cash_flow(case, say), "business:cash-flow")
    with right:
        st.markdown(f"**{say('sign_up')}**")
        charts.show(figures.sign_up(case, say), "business:sign-up")
        st.caption(plain(operator.sign_up_sentence(case, say)))
    with st.expander("Year by year"):
        _table(operator.cash_flow_table(case, say))
    with st.expander("Sign-up and other risks"):
        _table(operator.sign_up_table(case, say))
        _table(risks.table(case, say))
    st.caption(plain(" ".join(risks.warnings(case.plan, case, say)[:-1])))


def _households(case: BusinessCase, say: Language) -> None:
    bills, nodes = bills_for(case.plan), {node.id: node for node in case.plan.scenario.nodes}
    if (usual := typical(bills)) is None:
        st.caption("No building is a customer of this network.")
        return
    st.markdown(plain(households.verdict(bills, case.price, say)))
    customers = {house.node: house for house in bills if house.bill is not None}
    left, right = st.columns([1, 2.5], gap="large")
    chosen = left.selectbox(
        "Building",
        customers,
        list(customers).index(usual.node),
        lambda node: node_label(nodes[node]),
        help="It starts with a typical customer. Type to search.",
    )
    with right.container(horizontal=True, key="household-figures"):
        for words, cost in households.three_ways(customers[chosen], say):
            st.metric(plain(words), plain(f"{say.money(cost)} a year"))
    left.caption(plain(households.bill_sentence(customers[chosen], say)))
    frame = households.frame(case.plan, bills, say)
    formats = {name: st.column_config.NumberColumn(format="%,.0f") for name in frame.select_dtypes(float)}
    st.dataframe(frame, hide_index=True, column_config=formats, placeholder="")
    st.caption(f"{say('households.note')} Those who lose most come first. The map under What to build can show it too.")


@st.cache_resource(max_entries=4, show_spinner="Reading and auditing the variants")
def _read(folder: Path, _plan: Plan, name: str, written: int) -> Variants | None:
    return read_variants(folder, _plan, name)


def _stored(folder: Path, plan: Plan, name: str) -> Variants | None:
    try:
        return _read(folder, plan, name, (folder / FOLDER / f"{name}.json").stat().st_mtime_ns)
    except OSError:
        return None


@st.cache_resource(max_entries=8, show_spinner=False)
def _variant_table(_found: Variants, identity: int, terms: str) -> tuple[Table, Variants]:
    stated = Business.model_validate_json(terms)
    return variants.table(_found, stated, mean_cost_per_kwh, Language(currency=stated.currency)), _found


def variants_tab(run: Run, folder: Path, plan: Plan) -> None:
    if state.has_news():
        st.rerun()
    terms = terms_for(plan)
    network, say = network_of(plan.scenario, terms, plan), Language(currency=terms.currency)
    if network is None:
        st.info("This district has no network. Add one, and a plant site, to compare its sources.")
        return
    start = what_if_panel.Starter(run, folder, LIMIT_S)
    st.markdown("##### Which source, or no network?")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start.button("variants", "Compare the variants", {"network": network})
    start.progress("variants")
    if not StudyJob(folder, "variants").status().active and (found := _stored(folder, plan, "variants")):
        st.markdown(plain(variants.sentence(found, plan, say)))
        _table(_variant_table(found, id(found), terms.model_dump_json())[0], titled=False)
        _offer(plan, found, say, "variants")
    else:
        st.caption("Each main source in turn, the best mix and no network, side by side. The report then has them too.")
    st.markdown("##### Which network is best for the operator?")
    business_fields.tariff()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        stated = terms.model_copy(update={"network": network})
        start.button("operator", "Find the operator's best network", stated.model_dump(), ready=terms.price is not None)
    start.progress("operator")
    found = None if StudyJob(folder, "operator").status().active else _stored(folder, plan, "operator")
    if found and (best := found.variants[0].plan):
        if best.scenario.business.model_dump(exclude={"currency", "source"}) != stated.model_dump(
            exclude={"currency", "source"}
        ):
            st.warning("It was found for other assumptions. The table has today's.")
        st.markdown(plain(variants.operator_sentence(best, stated, say)))
        _table(variants.operator_table(plan, best, stated, say), titled=False)
        _offer(plan, found, say, "operator")
    else:
        st.caption("State a unit price. The operator then connects whoever pays, and the buildings that must connect.")


def _offer(plan: Plan, found: Variants, say: Language, key: str) -> None:
    others = {
        variants.title(found, v, say): v.plan
        for v in found.variants
        if v.plan and v.plan.fingerprint != plan.fingerprint
    }
    if not others:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        title = st.selectbox("Variant", others, width=300) if len(others) > 1 else next(iter(others))
        hint = "Adds a district with this variant, and shows its plan. This district stays as it is."
        if st.button("Open this plan", help=hint, key=f"business:open:{key}"):
            state.attempt(partial(_open, variants.as_district(others[title], title, terms_for(plan))))
            st.rerun()


def _open(plan: Plan) -> None:
    if state.open_district(adopt(state.workspace(), plan)):
        state.notify(f"You now see the district {state.scenario().name}. The District page lists the one you left.")
