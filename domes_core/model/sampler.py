"""A scenario's hourly inputs on its typical days."""

import numpy as np

from domes_core.scenario import schema
from domes_core.scenario.schema import DAYS, HOURS
from domes_core.timeseries.year import Year

KELVIN = 273.15


class Sampler:
    """Picks the typical days out of the year."""

    def __init__(self, year: Year, day_map: tuple[int, ...]) -> None:
        self.year = year
        self.rows = np.unique(day_map) - 1

    def pick(self, values: np.ndarray) -> np.ndarray:
        return values.reshape(DAYS, HOURS)[self.rows]

    def __call__(self, hourly: schema.Hourly | schema.CarnotCorrection) -> np.ndarray:
        if isinstance(hourly, schema.CarnotCorrection):
            supply, source = self(hourly.carnot.supply_c), self(hourly.carnot.source_c)
            lift = source - supply if hourly.carnot.cooling else supply - source
            return (supply + KELVIN) / np.maximum(lift, hourly.carnot.min_lift_k)
        return self.pick(self.year.values(hourly))
