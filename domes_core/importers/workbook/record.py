"""The district as it was when its workbook was exported, kept in a hidden sheet, so that an edit can be told."""

import base64
import zlib
from collections.abc import Iterable

from domes_core.reading import limits
from domes_core.scenario.schema import Scenario

RECORD = "As exported"
_PIECE = 30_000
"""Characters in a cell."""


def record_of(scenario: Scenario, groups: Iterable[str]) -> list[str]:
    """The cells of the sheet's one column."""
    data = scenario.model_dump_json(by_alias=True, exclude_defaults=True, include={"format", "name", *groups})
    text = base64.b64encode(zlib.compress(data.encode())).decode()
    return [f"#{text[start : start + _PIECE]}" for start in range(0, len(text), _PIECE)]


def recorded(cells: Iterable[object]) -> Scenario | None:
    """None if the record is missing or damaged."""
    try:
        packed = base64.b64decode("".join(str(cell)[1:] for cell in cells if cell))
        unpacker = zlib.decompressobj()
        data = unpacker.decompress(packed, limits.YAML_BYTES)
        return Scenario.model_validate_json(data) if unpacker.eof else None
    except (ValueError, zlib.error):
        return None
