"""A wrong unit is absurd, an unusual building is odd, and an ordinary one passes."""

import math

import numpy as np
import pytest

from domes_core.scenario.checks import plausibility as p

STEADY = np.full(100, 2.0)


@pytest.mark.parametrize(
    ("check", "figures", "verdict"),
    [
        (p.demand, (20, 150), None),
        (p.demand, (0, 150), None),
        (p.demand, (20_000,), None),
        (p.demand, (120, 150), "odd"),
        (p.demand, (20_000, 150), "absurd"),
        (p.demand, (0.02, 150), "absurd"),
        (p.demand, (1e308,), "absurd"),
        (p.demand, (math.inf, 150), "absurd"),
        (p.demand, (0.6, 150, "electricity"), None),
        (p.full_load_hours, (20, 10), None),
        (p.full_load_hours, (2, 10), "odd"),
        (p.full_load_hours, (100, 10), "absurd"),
        (p.floor_area, (300, 100), None),
        (p.floor_area, (5_000, 100), "odd"),
        (p.floor_area, (30_000, 100), "absurd"),
        (p.roof_area, (1e7,), "absurd"),
        (p.price, (0.11,), None),
        (p.price, (1.1,), "odd"),
        (p.price, (11,), "absurd"),
        (p.prices, (np.append(STEADY / 20, [2.5, np.nan]),), None),
        (p.prices, (STEADY * 40,), "absurd"),
        (p.one_reading, (np.append(STEADY, 15),), None),
        (p.one_reading, (np.append(STEADY, 50),), "odd"),
        (p.one_reading, (np.append(STEADY, [9_999, 9_999]),), "absurd"),
    ],
)
def test_verdict(check, figures, verdict):
    doubt = check(*figures)
    assert (doubt and ("absurd" if doubt.absurd else "odd")) == verdict


def test_the_sentence_gives_the_figure_and_what_is_usual():
    assert (
        p.demand(20_000, 150).problem == "A demand of 133,333 kWh per m² of floor cannot be right: 10 to 600 is usual."
    )
