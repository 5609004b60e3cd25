"""The months of a period as a planner types them: `Nov-Feb`, `Jun, Aug` or `11, 12, 1`."""

import re
from collections.abc import Sequence

from domes_core.errors import refuse

NAMES = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November",
    "December",
)  # fmt: skip
HOW = "Write months as Nov-Feb or Jun, Aug, or as numbers from 1 to 12."


def read_months(text: str) -> tuple[int, ...]:
    """A range may pass the new year. No text is no months, which a period takes as all."""
    months: list[int] = []
    for part in re.findall(r"[^,;\s]+", re.sub(r" ?(?:[-\u2013]|\bto\b) ?", "-", " ".join(text.split()))):
        start, dash, end = part.partition("-")
        first, last = _month(start, part), _month(end if dash else start, part)
        months += [(first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1)]
    return tuple(months)


def months_text(months: Sequence[int]) -> str:
    runs: list[list[int]] = []
    for month in dict.fromkeys(months):
        if runs and runs[-1][-1] % 12 + 1 == month:
            runs[-1][1:] = [month]
        else:
            runs.append([month])
    return ", ".join("-".join(NAMES[month - 1][:3] for month in run) for run in runs)


def _month(word: str, part: str) -> int:
    for month, name in enumerate(NAMES, 1):
        if word.lstrip("0") == str(month) or (len(word) >= 3 and name.casefold().startswith(word.casefold())):
            return month
    raise refuse("Months", f"'{part[:60]}' is no month.", HOW)
