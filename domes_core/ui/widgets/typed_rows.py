"""The rows of a table in which a planner adds, changes and deletes."""

from collections.abc import Mapping
from typing import Any

Row = dict[str, Any]


def edited(rows: list[Row], changes: Mapping[str, Any]) -> list[Row]:
    """The rows after what the browser reports."""
    typed = {int(row): cells for row, cells in changes["edited_rows"].items()}
    kept = [row | typed.get(i, {}) for i, row in enumerate(rows) if i not in changes["deleted_rows"]]
    return [*kept, *changes["added_rows"]]
