"""The financial assumptions of a network's operator, as a scenario states them."""

from typing import Annotated, Literal

from pydantic import Field

from domes_core.scenario.part import Part, Share

Years = Annotated[int, Field(ge=1, le=100)]
Rise = Annotated[float, Field(ge=-0.5, le=0.5)]
Money = Annotated[float, Field(ge=0, le=1e12)]


class Business(Part):
    """What the business case of a network assumes. It never changes a plan. What is not stated is not counted."""

    network: str | None = None
    """The carrier whose network the operator runs. By default, the heat network."""
    substations: Literal["operator", "building"] = "operator"
    """Who pays for the substations and their upkeep."""
    years: Years = 20
    """The period that is looked at."""
    price: Money | None = None
    """EUR for each kWh sold, in the first year. By default, the price that breaks even."""
    connection_fee: Money = 0.0
    """EUR, paid once by each building that joins."""
    standing_charge: Money = 0.0
    """EUR a year for each building."""
    capacity_charge: Money = 0.0
    """EUR a year for each kW of a building's substation, or without one, of the most that it draws."""
    planning_share: Share = 0.0
    """Planning and permits, as a share of the price of what is built."""
    contingency_share: Share = 0.0
    """A reserve for the unforeseen, as a share of the price of what is built."""
    grant_share: Share | None = None
    """Of the operator's whole first investment. By default, each plant and network has its own `grant_share`."""
    staff_cost: Money = 0.0
    """EUR a year."""
    administration_cost: Money = 0.0
    """EUR a year, with billing and insurance."""
    upkeep_share: Share | None = None
    """Yearly upkeep, as a share of the price of what is built. By default, each has its own `om_share`."""
    tariff_rise: Rise = 0.0
    """Share by which the unit price and the yearly charges rise each year."""
    energy_price_rise: Rise = 0.0
    """The same for the energy that the operator buys, and for what it sells besides."""
    cost_rise: Rise = 0.0
    """The same for upkeep, staff, administration and whatever is built or replaced later."""
    loan_share: Share = 0.0
    """Share of what is invested at the start, after grants and fees, that is borrowed."""
    loan_rate: Share | None = None
    """The loan's interest rate. By default, the scenario's."""
    loan_years: Years = 20
    """It is paid back in equal yearly sums. What is still owed at the end of the period is paid then."""
    joining_years: Years = 1
    """The year from which all customers are connected. Up to it, their number grows evenly."""
    first_year_share: Annotated[float, Field(gt=0, le=1)] | None = None
    """Share of the customers that are connected in the first year. By default, as many as join in each later one."""
    by_product_price: Money | None = None
    """EUR/kWh for what the operator's plants make besides, such as a CHP's power. By default, its export price."""
    currency: Annotated[str, Field(min_length=1, max_length=8)] = "€"
    """The label of money in the business case and the report. Nothing is converted."""
    source: Annotated[str, Field(max_length=300)] = ""
    """Where these assumptions come from, for the report."""
