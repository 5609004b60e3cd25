"""Assumptions that a caller gives in place of the scenario's."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from domes_core.errors import Fault, ScenarioError
from domes_core.scenario.business import Business
from domes_core.scenario.wording import choose


def with_changes(terms: Business, changes: Mapping[str, Any]) -> Business:
    """A ScenarioError lists each key that there is not, and each value that cannot be."""
    try:
        return Business.model_validate(terms.model_dump() | dict(changes))
    except ValidationError as error:
        raise ScenarioError(_misfit(str(fault["loc"][0]), fault["msg"]) for fault in error.errors()) from None


def _misfit(key: str, message: str) -> Fault:
    place, path = f"Business case (business.{key})", ("business", key)
    if key not in Business.model_fields:
        mend = choose(key, Business.model_fields, "leave it out")
        return Fault(place, "There is no such assumption.", mend, code="unknown_key", path=path)
    mend = f"{message.replace('Input', 'It')}." + " A share of 5 % is 0.05." * key.endswith(("share", "rise", "rate"))
    return Fault(place, "This value cannot be used.", mend, code="invalid_value", path=path)
