"""Linear expressions over arrays of columns."""

from typing import Any

import numpy as np

LinearTerms = list[tuple[Any, Any]]
"""A linear expression: pairs of columns and coefficients, which broadcast against each other."""


def scaled(terms: LinearTerms, factor: Any) -> LinearTerms:
    return [(columns, coefficient * factor) for columns, coefficient in terms]


def value_of(terms: LinearTerms, values: np.ndarray) -> Any:
    return sum(values[columns] * coefficient for columns, coefficient in terms)
