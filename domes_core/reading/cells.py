"""What one cell of a table holds: a number, a date, a time of day, nothing, or text."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

Kind = Literal["number", "date", "time", "blank", "text"]


class Exact(str):
    """A number that a spreadsheet held as a number, so that its point is a decimal point."""


class Date(NamedTuple):
    """Year, month and day; or, if not `settled`, the numbers as written, with the year last. No year is 0."""

    parts: tuple[int, int, int]
    settled: bool


class TimeOfDay(NamedTuple):
    seconds: int
    utc_offset_s: int | None = None
    is_range: bool = False
    """Written as `00:00-00:15`, of which `seconds` is the start."""


_LONGEST = 400
"""Characters in a number, even 1e308 written out. Patterns are not tried on more, where they could take minutes."""
_LONGEST_STAMP = 120
_SPACES = " '\u00a0\u2009\u202f\u2019"
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(?:[1-9]\d{{0,2}}(?:[{other}{_SPACES}]\d{{3}})+(?:[{mark}]\d*)?"
        rf"|\d*(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?)"
    )
    for mark, other in ((".", ","), (",", "."))
}
_PLAIN = {mark: str.maketrans({**dict.fromkeys(_SPACES + ".,"), mark: "."}) for mark in ".,"}
_BLANK = re.compile(
    r"[-\u2013\u2014?*]{0,3}|#.*[!?]|#?n[./]?[adev]\.?|nan|[+-]?inf(inity)?|null|none|missing|k\.\s?a\.", re.IGNORECASE
)
_ASCII = {0x2212: "-", 0x2013: "-"} | {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
_MONTHS = (
    "jan|gen|ene", "feb|fev", "mar|mrz|maer|mrt|maa", "apr|avr|abr", "may|mai|mag|mei|maj", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic",
)  # fmt: skip
_WEEKDAY = re.compile("mo|tu|we|th|fr|sa|su|di|mi|do|so|lu|ma|me|je|ve|gi|ju|vi|wo|vr|za|zo|seg|sex|ter|qu")
_FILLERS = {"de", "of", "st", "nd", "rd", "th", "er", "t", "at", "um", "klo", "kl", "年", "月", "日"}
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
_ZONES |= {"eet": 2, "eest": 3, "est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_CLOCK = r"(\d\d?)(?:[:.h](\d\d)(?:[:.](\d\d(?:\.\d+)?))?)?\s*(?:([ap])\.?\s?m\.?)?"
_TIME = re.compile(
    rf"{_CLOCK}\s*(?:uhr|h|[ab](?!\w))?\s*\(?({'|'.join(_ZONES)})?\s*(?:([+-])(\d\d?):?(\d\d)?)?\)?(?:\[\S+\])?"
)
_ZONE_NAME = rf"(?: ?\([a-z/]+\)| (?:{'|'.join(_ZONES)}))?"
_RANGE = re.compile(
    rf"(.*?\d[:.]\d\d(?:\s?[ap]m)?){_ZONE_NAME}\s*(?:-|\u2013|to|bis)\s*(.*\d[:.]\d\d)"
    rf"(?:\s?[ap]m| uhr| \(.*\))?{_ZONE_NAME}"
)
_SPLIT = re.compile(r"(.*?)(?<![\d:])(\d\d?[:h]\d\d(?!\d).*)|(.*\d{4}\.?,?[ T]|\S{8,10}[ T])(\d\d?(?:\.\d\d){0,2}\D*)")
_COMPACT = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)(?:[:T _]?([0-2]\d):?([0-5]\d)?:?([0-5]\d)?(Z|[+-][\d:]+)?)?")


def clean(cell: str) -> str:
    """Without the blanks, and the marks that make a spreadsheet take it as text."""
    cell = cell.strip().strip(_INVISIBLE).strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def kind(cell: str) -> Kind:
    cell = clean(cell)
    if _BLANK.fullmatch(cell):
        return "blank"
    if len(cell) > _LONGEST or not any(map(str.isdigit, cell)):
        return "text"
    if any(pattern.fullmatch(_signed(cell)) for pattern in _NUMBER.values()):
        return "number"
    date, time = split_stamp(cell)
    if time and read_time(time) is None:
        return "text"
    return "time" if not date else "date" if read_date(date) else "text"


def read_numbers(column: Sequence[str], mark: str) -> np.ndarray:
    """With this decimal mark, and the other as the thousands mark. NaN where that gives no number."""
    fits, plain = _NUMBER[mark].fullmatch, _PLAIN[mark]
    values = {}
    for cell in {cell for cell in column if type(cell) is not Exact}:
        match = fits(cell) or fits(_signed(clean(cell)))
        values[cell] = float(match[0].translate(plain)) if match else np.nan
    return np.array([float(cell) if type(cell) is Exact else values[cell] for cell in column])


def _signed(cell: str) -> str:
    """With a plain minus in front, however it was written."""
    cell = cell.translate(_ASCII)
    if cell.startswith("(") and cell.endswith(")"):
        return f"-{cell[1:-1]}"
    return f"-{cell[:-1]}" if cell.endswith("-") else cell


def split_stamp(cell: str) -> tuple[str, str]:
    """The text of its date and of its time. Either may be empty."""
    if cell[:8].isdigit() and (compact := _COMPACT.fullmatch(cell)):
        day, hour, minute, second, zone = compact.groups()
        return f"{day[:4]}-{day[4:6]}-{day[6:]}", f"{hour}:{minute or '00'}:{second or '00'}{zone or ''}" * bool(hour)
    if len(cell) <= _LONGEST_STAMP and (match := _SPLIT.fullmatch(cell)):
        if match[2] and not match[1] and (last := re.fullmatch(r"(\S+(?: [AaPp][Mm])?),? (\d+[./-]\d+[./-]\d+)", cell)):
            return last[2], last[1]
        return (match[1], match[2]) if match[2] else (match[3], match[4])
    return cell, ""


@lru_cache(maxsize=4096)
def read_date(text: str) -> Date | None:
    text = "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))
    if len(text) > _LONGEST_STAMP or re.search(r"[^\w\s.,/'-]", text):
        return None
    digits = re.findall(r"\d+", text)
    numbers = [int(part) for part in digits]
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word not in _FILLERS]
    month = None
    if len(numbers) < 3 and words:
        month = next((number for number, names in enumerate(_MONTHS, 1) if re.match(names, words[-1])), None)
        words = words[:-1] if month else words
    if any(len(part) not in (1, 2, 4) for part in digits) or not all(map(_WEEKDAY.match, words)) or len(words) > 1:
        return None
    if month and numbers:
        day, year = [*(numbers[::-1] if len(digits[0]) == 4 else numbers), 0][:2]
        return Date((year, month, day), True) if day <= 31 else None
    if len(numbers) == 3 and len(digits[0]) == 4:
        return Date((numbers[0], numbers[1], numbers[2]), True)
    if len(numbers) in (2, 3) and max(map(len, digits[:2])) <= 2 and "," not in text.strip(" ,")[-6:]:
        return Date((numbers[0], numbers[1], numbers[2] if len(numbers) == 3 else 0), False)
    return None


@lru_cache(maxsize=4096)
def read_time(text: str) -> TimeOfDay | None:
    text = " ".join(text.lower().split())
    if len(text) > _LONGEST_STAMP:
        return None
    point = _point_in_time(text)
    if (span := _RANGE.fullmatch(text)) and (start := read_time(span[1])):
        end = read_time(split_stamp(span[2])[1] or span[2])
        # 09:00-05:00 is a time with its zone, since a range lasts an hour at most. 04:00-05:00 may be either.
        short = end and span[1].count(":") == span[2].count(":") and 0 < (end.seconds - start.seconds) % 86400 <= 3600
        if short or (end and re.search(r"\s(-|\u2013|to|bis)\s", text)):
            return TimeOfDay(start.seconds, point.utc_offset_s if point else None, True)
    return point


def _point_in_time(text: str) -> TimeOfDay | None:
    if not (match := _TIME.fullmatch(text)):
        return None
    hour, minute, second, half, zone, sign, zone_hours, zone_minutes = match.groups()
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    seconds = 3600 * hours + 60 * int(minute or 0) + round(float(second or 0))
    offset = 3600 * _ZONES[zone] if zone else None
    if sign:
        offset = int(f"{sign}1") * (3600 * int(zone_hours) + 60 * int(zone_minutes or 0))
    return TimeOfDay(seconds, offset) if seconds <= 86400 and int(minute or 0) < 60 else None
