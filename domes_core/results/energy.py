"""Where a plan's energy comes from and where it goes. Hourly arrays have a row for each typical day."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from domes_core.results.hourly import annual_sum, hourly
from domes_core.results.lines import passages, pump_kw
from domes_core.results.plan import Plan, Unit
from domes_core.scenario.geometry import street_lengths_m
from domes_core.scenario.schema import DAYS, HOURS

Kind = Literal[
    "made", "discharged", "bought", "received", "demand", "taken", "pumps", "charged", "sold", "sent", "lost"
]
SUPPLIES: tuple[Kind, ...] = ("made", "discharged", "bought", "received")
USES: tuple[Kind, ...] = ("demand", "taken", "pumps", "charged", "sold", "sent", "lost")


@dataclass(frozen=True, eq=False)
class Flow:
    """One term of a carrier's balance. `received` and `sent` are a node's, `lost` and `pumps` the networks'."""

    carrier: str
    kind: Kind
    technology: str
    """Empty unless a plant or store is behind it."""
    kw: np.ndarray
    kwh: float
    """A year."""


def day_rows(plan: Plan) -> np.ndarray:
    """For each day of the year, its row in the hourly arrays."""
    return np.searchsorted(plan.days, plan.day_map)


def day_weights(plan: Plan) -> np.ndarray:
    """How many days of the year each typical day stands for."""
    return np.bincount(day_rows(plan))


def demand_kwh(plan: Plan) -> dict[str, float]:
    """Each carrier's annual demand, on the typical days."""
    totals: dict[str, float] = defaultdict(float)
    for node in plan.scenario.nodes:
        for carrier, demand in node.demand.items():
            totals[carrier] += annual_sum(plan, hourly(plan, demand))
    return dict(totals)


def balance(plan: Plan, node: str | None = None) -> list[Flow]:
    """The terms that are not zero, for the district or one node. Supplies equal uses for each carrier and hour."""
    sums: dict[tuple[str, Kind, str], np.ndarray] = defaultdict(lambda: np.zeros((len(plan.days), HOURS)))
    for at, carrier, kind, technology, kw in _terms(plan):
        if at == node if node is not None else kind not in ("sent", "received"):
            sums[carrier, kind, technology] += kw
    carriers, kinds = list(plan.scenario.carriers), SUPPLIES + USES
    keys = sorted(sums, key=lambda key: (carriers.index(key[0]), kinds.index(key[1]), key[2]))
    return [Flow(*key, sums[key], annual_sum(plan, sums[key])) for key in keys if sums[key].max() > 1e-6]


def _terms(plan: Plan) -> Iterator[tuple[str | None, str, Kind, str, np.ndarray]]:
    for node in plan.scenario.nodes:
        for carrier, demand in node.demand.items():
            yield node.id, carrier, "demand", "", hourly(plan, demand)
    for unit in plan.units:
        store = plan.scenario.technologies[unit.technology].stores
        for carrier, kw in unit.output_kw.items():
            yield unit.node, carrier, "discharged" if store else "made", unit.technology, kw
        for carrier, kw in unit.input_kw.items():
            yield unit.node, carrier, "charged" if store else "taken", unit.technology, kw
    for exchange in plan.exchanges:
        yield exchange.node, exchange.carrier, "bought", "", exchange.import_kw
        yield exchange.node, exchange.carrier, "sold", "", exchange.export_kw
    for passage in passages(plan):
        carrier = passage.line.carrier
        yield passage.start, carrier, "sent", "", passage.sent_kw
        yield passage.end, carrier, "received", "", np.maximum(passage.received_kw, 0)
        yield passage.end, carrier, "sent", "", np.maximum(-passage.received_kw, 0)  # To cover the standing loss.
        yield None, carrier, "lost", "", passage.sent_kw - passage.received_kw
    for network, kw in pump_kw(plan).items():
        pumps = plan.scenario.networks[network].pumps
        assert pumps
        yield None, pumps.carrier, "bought", "", kw
        yield None, pumps.carrier, "pumps", "", kw


def content_kwh(plan: Plan, store: Unit) -> np.ndarray:
    """What a store holds at the start of each of the 8,760 hours."""
    spec, rows = plan.scenario.technologies[store.technology].storing, day_rows(plan)
    assert spec is not None
    keeps = (1 - spec.loss_per_hour * hourly(plan, spec.loss_correction))[rows]
    charge, discharge = store.input_kw[spec.carrier][rows], store.output_kw[spec.carrier][rows]
    added = spec.charge_efficiency * charge - discharge / spec.discharge_efficiency
    content = np.empty((DAYS, HOURS))
    content[:, 0] = store.midnight_kwh
    for hour in range(HOURS - 1):
        content[:, hour + 1] = content[:, hour] * keeps[:, hour] + added[:, hour]
    return content.ravel()


def rated_output_kwh(plan: Plan, unit: Unit) -> float:
    """A year of the output that its size measures. Over the size, it is full-load hours, or a store's full cycles."""
    spec = plan.scenario.technologies[unit.technology]
    return annual_sum(plan, unit.output_kw[spec.rated_carrier])


def self_sufficiency(flows: list[Flow], carrier: str) -> float | None:
    """The share of what the district uses of a carrier, with its losses, that it does not buy."""
    kwh = {kind: sum(f.kwh for f in flows if (f.carrier, f.kind) == (carrier, kind)) for kind in SUPPLIES + USES}
    used = kwh["demand"] + kwh["taken"] + kwh["pumps"] + kwh["lost"] + kwh["charged"] - kwh["discharged"]
    return max(1 - kwh["bought"] / used, 0.0) if used > 1e-3 else None


@dataclass(frozen=True)
class NetworkUse:
    """A network's year."""

    length_m: float
    delivered_kwh: float
    """What nodes take out of it, each hour net of what they pass on."""
    lost_kwh: float


def network_use(plan: Plan) -> dict[str, NetworkUse]:
    lengths_m = street_lengths_m(plan.scenario)
    net_kw: dict[tuple[str | None, str], np.ndarray] = defaultdict(lambda: np.zeros((len(plan.days), HOURS)))
    for at, carrier, kind, _, kw in _terms(plan):
        if kind in ("sent", "received", "lost"):
            net_kw[at, carrier] += -kw if kind == "sent" else kw
    return {
        carrier: NetworkUse(
            sum(lengths_m[line.street] for line in plan.lines if line.carrier == carrier),
            annual_sum(plan, np.sum([kw.clip(0) for (at, c), kw in net_kw.items() if at and c == carrier], axis=0)),
            annual_sum(plan, net_kw[None, carrier]),
        )
        for carrier in plan.scenario.networks
        if (None, carrier) in net_kw
    }
