"""JSON from outside, measured before it is parsed."""

import json
import re
from typing import Any

import numpy as np

from domes_core.errors import refuse
from domes_core.reading import limits

_TEXT = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_NO_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_ESCAPE = re.compile(r"(?i)\\(?:\\|ud[89ab]..\\ud[c-f]..|(ud[89a-f]..))")


def parse_json(text: str, place: str, mend: str) -> Any:
    """The document. Half of a surrogate pair, which no file could store again, becomes U+FFFD."""
    bare, texts = _TEXT.subn("", text, count=2 * limits.VALUES + 1)
    brackets = bare.encode().translate(_STEPS, _NO_BRACKETS)
    values = max(bare.count(",") + brackets.count(1), (texts + 1) // 2, len(brackets) // 2)
    limits.at_most(place, values, limits.VALUES, "values", limits.CUT_OUT)
    limits.check_nesting(place, int(np.frombuffer(brackets, np.int8).cumsum(dtype=np.int32).max(initial=0)))
    if "\\ud" in text or "\\uD" in text:
        text = _ESCAPE.sub(lambda escape: "\\ufffd" if escape[1] else escape[0], text)
    try:
        return json.loads(text, parse_int=lambda digits: int(digits) if len(digits) < 300 else float(digits))
    except json.JSONDecodeError as error:
        problem = f"It is cut short, or is not valid JSON: {error.msg}."
        raise refuse(f"{place}, line {error.lineno}", problem, mend) from None
