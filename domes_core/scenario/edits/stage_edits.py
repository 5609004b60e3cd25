"""Edits of a pathway's stages, and the default ones to 2045."""

import re
from typing import Any

from domes_core.errors import refuse
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.schema import Scenario, Stage

TODAY, NEUTRAL_BY = 2025, 2045
"""The year of the catalogues' emission factors, and Germany's target year."""
LEGAL_SHARES = {2030: 0.3, 2035: 0.3, 2040: 0.8, 2045: 1.0}
"""Of renewable and waste heat in a network: Wärmeplanungsgesetz, sections 29 and 31."""
NEW_NETWORK_SHARE = 0.65
"""Its section 30."""
STEP_YEARS = 5


def with_default_stages(scenario: Scenario) -> Scenario:
    """Germany's shares for each heat network, and a grid whose emissions are assumed to fall evenly to none."""
    grids = [name for name in scenario.carriers if re.search("electric|power", name, re.IGNORECASE)]
    old = {name for street in scenario.streets for name, route in street.lines.items() if route.existing_kw}
    least = {
        name: max(network.min_renewable_share, 0.0 if name in old else NEW_NETWORK_SHARE)
        for name, network in scenario.networks.items()
        if "heat" in name.lower()
    }
    stages = tuple(
        Stage(
            year=year,
            co2_factors=dict.fromkeys(grids, (NEUTRAL_BY - year) / (NEUTRAL_BY - TODAY)),
            min_renewable_shares={name: max(share, own) for name, own in least.items()},
        )
        for year, share in LEGAL_SHARES.items()
    )
    return changed(scenario, stages=stages)


def add_stage(scenario: Scenario) -> Scenario:
    """Like the last one, and later."""
    last = scenario.stages[-1] if scenario.stages else Stage(year=TODAY)
    return changed(scenario, stages=(*scenario.stages, changed(last, year=last.year + STEP_YEARS)))


def remove_stage(scenario: Scenario, year: int) -> Scenario:
    return changed(scenario, stages=tuple(stage for stage in scenario.stages if stage.year != year))


def update_stage(scenario: Scenario, of_year: int, **changes: Any) -> Scenario:
    """The stages stay in the order of their years."""
    stages = [changed(stage, **changes) if stage.year == of_year else stage for stage in scenario.stages]
    if "year" in changes and sum(stage.year == changes["year"] for stage in stages) > 1:
        raise refuse(f"Stage {of_year}", f"There is a stage in {changes['year']:g} already.", "Give another year.")
    return changed(scenario, stages=tuple(sorted(stages, key=lambda stage: stage.year)))


def set_entry(scenario: Scenario, value: float | None, year: int, group: str, name: str) -> Scenario:
    """One of a stage's factors or shares, which goes if the value is None."""
    entries = next((getattr(stage, group) for stage in scenario.stages if stage.year == year), {}) | {name: value}
    return update_stage(scenario, year, **{group: {key: held for key, held in entries.items() if held is not None}})
