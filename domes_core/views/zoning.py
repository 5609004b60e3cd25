"""Where a network pays, as a table and in sentences. No text here is escaped yet."""

import math

import pandas as pd

from domes_core.results.margins import CLEAR_SHARE, GRADES, Margin, StreetMargins, Stretch
from domes_core.results.plan import Plan
from domes_core.views.text import count, euros, node_label, number

TITLE = "Where a network pays"
METHOD = (
    "The margin is what a street saves a year on the network against its buildings' own best supply, with the way "
    "there, what is reached over it, and larger pipes and plants. Streets that lie behind one another share these, so "
    f"margins do not add up. Beyond {100 * CLEAR_SHARE:g} % of the own supply's cost, a grade is very likely or very "
    "unlikely. Margins are estimates: the rest of the plan stays where it is."
)
BEYOND = "the plants that are allowed cannot make that much"


def caveats(plan: Plan, network: str) -> list[str]:
    """What shaped the plan, and has no price in a margin."""
    spec = plan.scenario.networks[network]
    rules = {"the CO₂ cap": plan.co2_cap_t is not None, "the least renewable share": spec.min_renewable_share > 0}
    rules["the backup"] = spec.backup
    left_out = [words for words, applies in rules.items() if applies]
    return [f"They leave out {' and '.join(left_out)}, for which the plan may decide otherwise."] * bool(left_out)


def table(plan: Plan, margins: StreetMargins, stretches: list[Stretch]) -> pd.DataFrame:
    """A margin that is not finite is left empty, and `remark` says why."""
    nodes = {node.id: node for node in plan.scenario.nodes}

    def name(one: Stretch) -> str:
        at = one.buildings[0] if one.buildings else plan.scenario.streets[one.streets[0]].start
        return one.name or f"Street at {node_label(nodes[at])}"

    rows = [
        (
            *(name(one), one.built, len(one.buildings), one.connected, one.length_m, one.demand_kwh / 1e3),
            one.demand_kwh / one.length_m if one.length_m else math.nan,
            one.margin.annual_eur if one.margin and math.isfinite(one.margin.annual_eur) else math.nan,
            *(GRADES[one.margin.grade] if one.margin else "", _remark(plan, margins.network, one)),
        )
        for one in stretches
    ]
    columns = {"street": str, "built": bool, "buildings": int, "connected": int, "length_m": float}
    columns |= {"demand_mwh": float, "density_kwh_m": float, "margin_eur": float, "grade": str, "remark": str}
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)


def listed(margins: StreetMargins) -> list[Stretch]:
    """Those that have buildings or a line, the best first."""

    def rank(one: Stretch) -> tuple[float, float]:
        return (one.margin.grade, -one.margin.annual_eur) if one.margin else (len(GRADES), 0)

    return sorted((one for one in margins.stretches if one.buildings or (one.built and one.name)), key=rank)


def _stated(plan: Plan, network: str, stretch: Stretch) -> set[str]:
    routes = [route for s in stretch.streets if (route := plan.scenario.streets[s].lines.get(network))]
    return {"existing" if route.existing_kw else route.build for route in routes}


def _remark(plan: Plan, network: str, stretch: Stretch) -> str:
    stated = _stated(plan, network, stretch)
    if stretch.margin is None:
        return "A line is forbidden" if "forbidden" in stated else "No plant can reach it"
    if math.isinf(stretch.margin.annual_eur):
        return "A building has no other supply" if stretch.margin.annual_eur > 0 else BEYOND.capitalize()
    if stretch.links_plants:
        return "Graded with its whole network"
    return "A line exists" if "existing" in stated else "A line is forced" if "forced" in stated else ""


def in_brief(margin: Margin) -> str:
    if math.isinf(margin.annual_eur):
        return GRADES[margin.grade]
    verb = "saves" if margin.annual_eur >= 0 else "loses"
    return f"{GRADES[margin.grade]}: the network {verb} {euros(abs(margin.annual_eur))} a year"


def why_street(plan: Plan, network: str, stretch: Stretch) -> str:
    """Why it has a line, or has none."""
    margin, stated = stretch.margin, _stated(plan, network, stretch)
    if margin is None:
        return "Not built: a line is forbidden here." if "forbidden" in stated else "Not built: no plant can reach it."
    amount, who = (
        euros(abs(margin.annual_eur)) if math.isfinite(margin.annual_eur) else "",
        count(margin.buildings, "building"),
    )
    what = stretch.name or "this street"
    if not stretch.built:
        way = f"{number(margin.way_m)} m of new line"
        if not amount:
            return f"Not built: {BEYOND}."
        if not margin.buildings:
            return f"Not built: no building is worth reaching this way, and it would take {way}."
        if margin.annual_eur > 0:
            return f"Not built, although it may save {amount} a year for {who}. Force it, or search longer, to see."
        if margin.new_network:
            return f"Not built: the best network that takes in {what} would cost {amount} a year more than own supply."
        return f"Not built: with {way}, connecting {what} would cost {amount} a year more than own supply for {who}."
    start = "A line exists" if "existing" in stated else "Built because it is forced" if "forced" in stated else "Built"
    if not amount:
        return f"{start}: a building that is supplied over it has no other supply."
    if not margin.buildings:
        return f"{start}, but no building is supplied over it."
    outcome = f"{amount} a year {'less' if margin.annual_eur >= 0 else 'more'}"
    if stretch.links_plants:
        return (
            f"{start}: it links plants or closes a ring, in a network that costs {outcome} than own supply for {who}."
        )
    return f"{start}: {what} brings the network to {who}, for {outcome} than own supply."
