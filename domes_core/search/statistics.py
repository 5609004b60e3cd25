"""What each operator of the search is worth: how often it is tried, how often it helps, and its time."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass
class OperatorRecord:
    tried: int = 0
    evaluated: int = 0
    """The rest gave a clone, or a layout too bulky to evaluate."""
    improved: int = 0
    """How often the result became the best layout."""
    seconds: float = 0.0
    """For making its layouts and for evaluating them."""


class Statistics:
    """Operators that make a child together each count it, and share its time."""

    def __init__(self) -> None:
        self.operators: dict[str, OperatorRecord] = defaultdict(OperatorRecord)

    def count(
        self, names: Sequence[str], seconds: float, tried: bool = False, evaluated: bool = False, improved: bool = False
    ) -> None:
        for name in names:
            record = self.operators[name]
            record.tried += tried
            record.evaluated += evaluated
            record.improved += improved
            record.seconds += seconds / len(names)


def timed(task: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """A task's result, and the seconds that its worker spent on it."""
    began = time.perf_counter()
    return task(*arguments), time.perf_counter() - began
