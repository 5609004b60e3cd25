"""What each building pays on the network, beside what it would pay on its own and what it pays today."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from domes_core.business.finance import annuity_factor
from domes_core.business.ownership import Customer
from domes_core.scenario.business import Business


@dataclass(frozen=True)
class Household:
    """One building's demand for what the network supplies. Money is EUR a year, at the first year's prices."""

    node: str
    demand_kwh: float
    bill: float | None
    """What it pays the operator, with the connection fee spread over the period. None if it is not connected."""
    besides: float
    """What its own plants cost a connected building, such as a substation that is not the operator's."""
    alternative: float | None
    """Its own best supply, with the investment. None if it may build nothing that would do."""
    alternative_plants: tuple[str, ...]
    today: float | None
    """Energy and upkeep of what it has, which is paid for. None if that is not known."""
    today_plant: str | None
    today_assumed: bool
    """Nothing says how it is heated, so it is taken to have the reference case's plant."""

    @property
    def cost(self) -> float | None:
        """All that it pays on the network."""
        return None if self.bill is None else self.bill + self.besides

    @property
    def saving(self) -> float | None:
        """The building's, on the network against its own best supply."""
        return None if self.cost is None or self.alternative is None else self.alternative - self.cost

    @property
    def saving_on_today(self) -> float | None:
        return None if self.cost is None or self.today is None else self.today - self.cost


def bill_of(customer: Customer, terms: Business, price: float, rate: float) -> float:
    fee = terms.connection_fee * annuity_factor(rate, terms.years)
    return fee + terms.standing_charge + terms.capacity_charge * customer.kw + price * customer.kwh


def worse_off(households: Sequence[Household]) -> list[Household]:
    """Those that pay more on the network than on their own, the hardest hit first."""
    return sorted((h for h in households if (h.saving or 0) <= -0.5), key=lambda h: h.saving or 0)


def typical(households: Sequence[Household]) -> Household | None:
    """The connected building whose demand is nearest to the median."""
    connected = [h for h in households if h.bill is not None]
    middle = median(h.demand_kwh for h in connected) if connected else 0
    return min(connected, key=lambda h: abs(h.demand_kwh - middle), default=None)
