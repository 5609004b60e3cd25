"""The errors that a planner can meet, each with its exit status on the command line."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

KeyPath = tuple[str | int, ...]
"""The keys, and positions from 0, that lead to a field of a scenario: `("nodes", 3, "demand", "heat")`."""

Code = Literal[
    "missing",
    "unknown_key",
    "unknown_name",
    "invalid_value",
    "duplicate",
    "conflict",
    "too_many",
    "unreadable_table",
    "line_loses_all",
    "resale",
    "resale_with_carbon_price",
    "unsupplied",
]


@dataclass(frozen=True)
class Fault:
    """One thing wrong with a scenario: where it is, what it is, and how to mend it."""

    place: str
    problem: str
    mend: str
    node: str | None = None
    """Id of the node at fault, so that a map can mark it."""
    street: int | None = None
    """Position of the street at fault in the scenario's list."""
    code: Code | None = field(default=None, compare=False)
    """What sort of fault it is. Programs and pages go by this and by `path`, never by the words."""
    path: KeyPath = field(default=(), compare=False)
    """The field at fault, if it is one of a scenario. A column of the series is `("series", name)`."""

    def __str__(self) -> str:
        return f"{self.place}: {self.problem} {self.mend}".strip()


class DomesError(Exception):
    """Base of every error whose message is meant for the planner."""

    exit_status = 1


class _FaultsError(DomesError):
    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(str(fault) for fault in self.faults)


class ScenarioError(_FaultsError):
    """Bad input. `faults` lists everything that is wrong."""

    exit_status = 2


class InfeasibleError(_FaultsError):
    """No plan exists. `faults` says who lacks what, and when."""

    exit_status = 3


class NoPlanFoundError(DomesError):
    """The time ran out, or the run was cancelled, before any plan was found."""

    exit_status = 4


class AuditError(_FaultsError):
    """A plan breaks a rule of its scenario, or its figures do not follow from its sizes and flows."""


def refuse(place: str, problem: str, mend: str) -> ScenarioError:
    return ScenarioError([Fault(place, problem, mend)])


class UnclearError(ScenarioError):
    """A file that can be read in several ways. Giving the reader's `option` one of the `choices` settles it."""

    option: str
    choices: dict[str, str]
    """Each value, with the words for it."""


def ask(place: str, problem: str, mend: str, option: str, choices: Mapping[str, str] | Iterable[str]) -> UnclearError:
    error = UnclearError([Fault(place, problem, mend)])
    error.option = option
    error.choices = dict(choices) if isinstance(choices, Mapping) else {choice: choice for choice in choices}
    return error
