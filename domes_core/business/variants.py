"""Other ways to supply a plan's district: what they come to, and how they are stored beside the plan."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from domes_core.business.ownership import served_demand
from domes_core.errors import DomesError
from domes_core.results.files import read_plan, write_plan
from domes_core.results.hourly import annual_sum
from domes_core.results.plan import Plan
from domes_core.scenario.files.load_save import write_atomically
from domes_core.scenario.rules import renewable_share

FORMAT = 1
FOLDER = "business"
Kind = Literal["source", "mix", "none", "operator"]
Note = Literal["", "impossible", "not_found", "misses_rule"]


@dataclass(frozen=True, eq=False)
class Variant:
    kind: Kind
    """One main `source`, the best `mix` of them, `none` for no network, or the best for the `operator`."""
    source: str = ""
    """The main source's technology, or the network's carrier if that is bought."""
    plan: Plan | None = None
    note: Note = ""
    """Why it has no plan, or that its plan `misses_rule`: the network's least renewable share, or the CO2 cap."""


@dataclass(frozen=True, eq=False)
class Variants:
    """Audited plans on the same days and at the same prices as the plan whose `fingerprint` this has."""

    fingerprint: str
    network: str
    variants: tuple[Variant, ...]


def sources_kwh(plan: Plan, network: str) -> dict[str, float]:
    """A year of what each technology feeds the network's side with. What is bought stands under the carrier's name."""
    users = {node.id for node in plan.scenario.nodes if network in node.demand and node.role != "plant_site"}
    flows = [
        (unit.node, unit.technology, unit.output_kw[network])
        for unit in plan.units
        if network in plan.scenario.technologies[unit.technology].makes
    ]
    flows += [(e.node, network, e.import_kw) for e in plan.exchanges if e.carrier == network]
    found: dict[str, float] = {}
    for node, name, kw in flows:
        if node not in users and kw.any():
            found[name] = found.get(name, 0.0) + annual_sum(plan, kw)
    return found


def district_renewable_share(plan: Plan, network: str) -> float | None:
    """Of all that is made or bought for the demand that the network serves, in the buildings too."""
    scenario = plan.scenario
    carriers = {network, served_demand(scenario, network) or network}
    made = [
        (annual_sum(plan, unit.output_kw[carrier]), renewable_share(plant))
        for unit in plan.units
        if carriers.isdisjoint((plant := scenario.technologies[unit.technology]).takes)
        for carrier in carriers.intersection(plant.makes)
    ]
    bought = (e for e in plan.exchanges if e.carrier in carriers)
    made += [(annual_sum(plan, e.import_kw), scenario.carriers[e.carrier].renewable_share) for e in bought]
    total = sum(kwh for kwh, _ in made)
    return sum(kwh * share for kwh, share in made) / total if total > 1e-3 else None


def write_variants(found: Variants, folder: Path, name: str = "variants") -> None:
    """`business/NAME.json`, and each plan as an ordinary result in `business/NAME/N`, numbered from 0."""
    home = folder / FOLDER
    (home / f"{name}.json").unlink(missing_ok=True)
    shutil.rmtree(home / name, ignore_errors=True)
    rows = []
    for number, variant in enumerate(found.variants):
        if plan := variant.plan:
            write_plan(plan, home / name / str(number))
        figures = plan and {
            "fingerprint": plan.fingerprint,
            "annual_cost": plan.annual_cost,
            "co2_t": plan.co2_t,
            "renewable_share": district_renewable_share(plan, found.network),
        }
        rows.append({"kind": variant.kind, "source": variant.source, "note": variant.note, "plan": figures})
    stored = {"format": FORMAT, "fingerprint": found.fingerprint, "network": found.network, "variants": rows}
    write_atomically(home / f"{name}.json", json.dumps(stored, indent=1).encode())


def read_variants(folder: Path, plan: Plan, name: str = "variants") -> Variants | None:
    """Those of this very plan. Any that are damaged, or from a later version, count as not made."""
    home = folder / FOLDER
    try:
        stored = json.loads((home / f"{name}.json").read_bytes())
        if (stored["format"], stored["fingerprint"]) != (FORMAT, plan.fingerprint):
            return None
        variants = (
            Variant(row["kind"], row["source"], row["plan"] and read_plan(home / name / str(number)), row["note"])
            for number, row in enumerate(stored["variants"])
        )
        return Variants(plan.fingerprint, stored["network"], tuple(variants))
    except (OSError, ValueError, KeyError, TypeError, DomesError):
        return None
