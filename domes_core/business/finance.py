"""The arithmetic of a cash flow. A flow is an array from year 0, and each year's sum falls due at its end."""

import math

import numpy as np


def present_value(flow: np.ndarray, rate: float) -> float:
    return float(flow @ (1 + rate) ** -np.arange(len(flow), dtype=float))


def annuity_factor(rate: float, years: int) -> float:
    """The equal yearly sum that 1 EUR today is worth."""
    return 1 / present_value(np.r_[0, np.ones(years)], rate)


def price_index(rise: float, years: int) -> np.ndarray:
    """As in VDI 2067, a running cost has today's price in year 1. Year 0 has none."""
    return np.r_[0, (1 + rise) ** np.arange(years)]


def renewals(lifetime_years: float, bought_in: int, years: int, rise: float) -> tuple[np.ndarray, float]:
    """For 1 EUR at today's prices: each year's replacements, and the value left at the end, by VDI 2067.

    What wears out is bought again at that year's price, unless the period ends then. The last one bought loses its
    value in a straight line.
    """
    age = np.maximum(np.arange(years + 1) - bought_in, 0)
    count = math.ceil(age[-1] / lifetime_years) - 1
    replaced = np.diff(np.minimum(np.floor(age / lifetime_years), count), prepend=0)
    last_price = (1 + rise) ** (bought_in + math.ceil(count * lifetime_years))
    return replaced * (1 + rise) ** np.arange(years + 1), last_price * (count + 1 - age[-1] / lifetime_years)


def loan_payments(amount: float, rate: float, loan_years: int, years: int) -> tuple[np.ndarray, float]:
    """Interest and repayment in each year, and what is still owed after the last."""
    payment = amount * annuity_factor(rate, loan_years)
    due = np.arange(years + 1)
    owed = payment / annuity_factor(rate, loan_years - years) if loan_years > years else 0.0
    return payment * ((due > 0) & (due <= loan_years)), owed


def rates_of_return(flow: np.ndarray) -> list[float]:
    """Every rate from -99 % up at which the present value changes its sign."""
    from scipy.optimize import brentq

    flow = np.where(np.abs(flow) > 1e-9 * np.abs(flow).max(), flow, 0.0)
    rates = np.geomspace(0.01, 1001, 2000) - 1
    values = (1 + rates[:, None]) ** -np.arange(len(flow), dtype=float) @ flow
    rates, signs = rates[values != 0], np.sign(values[values != 0])
    crossings = np.flatnonzero(signs[:-1] != signs[1:])
    return [float(brentq(lambda rate: present_value(flow, rate), *rates[i : i + 2], xtol=1e-13)) for i in crossings]


def rate_of_return(flow: np.ndarray) -> float | None:
    """None unless money is first put in, and there is one rate, or the flow gains and one alone is above zero."""
    rates = rates_of_return(flow)
    if len(rates) > 1 and flow.sum() > 0:
        rates = [rate for rate in rates if rate > 0]
    return rates[0] if len(rates) == 1 and flow[np.flatnonzero(flow)[0]] < 0 else None


def payback_years(flow: np.ndarray) -> float | None:
    """From when the sum so far stays at zero or above, without interest. None if it ends below."""
    so_far = np.cumsum(flow)
    short = np.flatnonzero(so_far < -1e-9 * np.abs(flow).max())
    if not len(short):
        return 0.0
    return None if (last := short[-1]) == len(flow) - 1 else float(last - so_far[last] / flow[last + 1])
