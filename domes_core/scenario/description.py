"""The sentences of a description that DOMES wrote itself, derived again from the scenario. The planner's own stay."""

import re
from collections import Counter

from domes_core.scenario.columns import AIR_TEMPERATURE, IRRADIANCE, PV_YIELD
from domes_core.scenario.schema import Scenario

_ESTIMATES = re.compile(
    r" ?Annual ([a-z ]{1,60}) demand (?:was estimated from [\w ,]{1,80}|is estimated)"
    r" for (\d[\d,]{0,9}) of (\d[\d,]{0,9}) buildings?\."
)
_MEASURED = re.compile(r" ?The weather is from .{1,2000}?Hours are UTC\S*, with no summer time\.", re.DOTALL)
_SYNTHETIC = re.compile(r" ?The weather is a synthetic year(?:\.| and the( hourly demands ))")
_GENERATED = "he hourly demands are generated"
_WEATHER = {AIR_TEMPERATURE, IRRADIANCE, PV_YIELD}


def described(scenario: Scenario) -> Scenario:
    """With a description that says what holds now of its estimates and its weather."""
    text = _recounted(scenario)
    if _MEASURED.search(text):
        text = _not_synthetic(text) if _WEATHER & scenario.tables.columns.keys() else _MEASURED.sub("", text)
    return _with(scenario, text)


def with_new_columns(scenario: Scenario, names: set[str]) -> Scenario:
    """Where these are weather, what was said of the weather before them goes."""
    return _with(scenario, _not_synthetic(_MEASURED.sub("", scenario.description))) if names & _WEATHER else scenario


def with_meter(scenario: Scenario) -> Scenario:
    return _with(scenario, scenario.description.replace(_GENERATED, "he hourly demands without a meter are generated"))


def _with(scenario: Scenario, text: str) -> Scenario:
    return scenario if text == scenario.description else scenario.model_copy(update={"description": text.strip()})


def _not_synthetic(text: str) -> str:
    return _SYNTHETIC.sub(lambda found: f" The{found[1]}" if found[1] else "", text)


def _recounted(scenario: Scenario) -> str:
    text = scenario.description
    if not (sentences := list(_ESTIMATES.finditer(text))):
        return text
    said: Counter[str] = Counter()
    for sentence in sentences:
        said.update(dict.fromkeys(sentence[1].split(" and "), int(sentence[2].replace(",", ""))))
    buildings = [node for node in scenario.nodes if node.demand or node.role == "building"]
    counts = Counter(c for node in buildings for c, demand in node.demand.items() if demand.estimated and c in said)
    if counts == said and all(sentence[3] == f"{len(buildings):,}" for sentence in sentences):
        return text
    whole = f"{len(buildings):,} building{'s' * (len(buildings) != 1)}"
    now = "".join(f" Annual {c} demand is estimated for {counts[c]:,} of {whole}." for c in said if counts[c])
    return text[: sentences[0].start()] + now + _ESTIMATES.sub("", text[sentences[0].start() :])
