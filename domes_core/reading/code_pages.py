"""The likely code page of text that is not UTF-8, from as little as one name.

Each reading is scored by how likely its characters are in its language. The shares are assumptions. General detectors
need whole sentences: Chinese, Korean and Cyrillic use the same bytes.
"""

import math
import re
from collections.abc import Callable

SCRIPTS = {"cp1251": "Cyrillic", "cp1253": "Greek", "gb18030": "Chinese", "cp932": "Japanese", "cp949": "Korean"}

_WORDS = re.compile(rb"[\x80-\xff][^\x00-\x3f]*+(?: [\x80-\xff][^\x00-\x3f]*+)*+")
_SAMPLE_BYTES = 20_000
_ODD = 1e-7
_TENSE_STARTS, _PLAIN_VOWELS, _USUAL_ENDS = {1, 4, 8, 10, 13}, {0, 1, 4, 6, 8, 13, 18, 20}, {0, 1, 4, 8, 16, 17, 21}
"""Positions among the 19 first consonants, 21 vowels and 28 endings from which Unicode builds a Korean syllable."""


def other_script(data: bytes) -> str | None:
    """The code page of a file with whole words beyond ASCII, which no Western language has."""
    start = first.start() if (first := re.search(rb"[\x80-\xff]", data)) else 0
    words = _WORDS.findall(data, start, start + _SAMPLE_BYTES)
    if 2 * sum(bool(re.search(rb"[\x80-\xff]{4}", word)) for word in words) <= len(words):
        return None
    sample = b"\n".join(dict.fromkeys(words))
    scores = {page: _score(sample.decode(page, "replace"), share) for page, share in _SHARES.items()}
    fitting = [page for page in sorted(scores, key=scores.__getitem__, reverse=True) if _decodes(data, page)]
    return fitting[0] if fitting and scores[fitting[0]] > len(sample) * math.log(1e-3) else None


def _decodes(data: bytes, page: str) -> bool:
    try:
        return bool(data.decode(page))
    except UnicodeDecodeError:
        return False


def _score(text: str, share: Callable[[str, str], float]) -> float:
    pairs = dict.fromkeys(zip(text, "\n" + text, strict=False))  # Saying it again is no more evidence.
    return sum(math.log(_plain(letter, share) if letter.isascii() else share(letter, last)) for letter, last in pairs)


def _plain(letter: str, share: Callable[[str, str], float]) -> float:
    """Chinese and Japanese put no blanks between words."""
    return 1 if letter == "\n" else (0.002 if share in (_chinese, _japanese) else 0.2) if letter == " " else 0.005


def _lead(letter: str, page: str) -> int:
    """The first of its two bytes, or 0. These standards put their common characters in rows of their own."""
    code = letter.encode(page, "ignore")
    return code[0] if len(code) == 2 else 0


def _chinese(letter: str, _: str) -> float:
    row = _lead(letter, "gb2312")
    return 0.95 / 3755 if 0xB0 <= row <= 0xD7 else 0.03 / 190 if row in (0xA1, 0xA3) else 0.02 / 3000 if row else _ODD


def _japanese(letter: str, _: str) -> float:
    row = _lead(letter, "cp932")
    if "\u3041" <= letter <= "\u30fc":
        return 0.4 / 180
    return 0.55 / 2965 if 0x88 <= row <= 0x98 or row in (0x81, 0x82) else 1e-5 if row or letter.isalpha() else _ODD


def _korean(letter: str, _: str) -> float:
    if not 0xB0 <= _lead(letter, "euc_kr") <= 0xC8:
        return _ODD
    start, rest = divmod(ord(letter) - 0xAC00, 21 * 28)
    vowel, end = divmod(rest, 28)
    if start in _TENSE_STARTS or end not in _USUAL_ENDS:
        return 0.02 / 950
    return 0.66 / 780 if vowel in _PLAIN_VOWELS else 0.12 / 620  # Blanks have the remaining share.


def _alphabet(common: str, others: str) -> Callable[[str, str], float]:
    def share(letter: str, last: str) -> float:
        if letter.lower() not in common + others:
            return 1e-4
        of_letter = 0.7 / len(common) if letter.lower() in common else 0.3 / len(others)
        if letter.isupper():
            return of_letter * (0.002 if last.islower() else 0.7 if last.isupper() else 0.5)
        return of_letter * (0.95 if last.islower() else 0.5)

    return share


def _letters(first: int, last: int, more: str) -> str:
    return "".join(map(chr, range(first, last + 1))) + more


_SHARES = {
    "cp1251": _alphabet("оеаинтсрвлк", _letters(0x430, 0x44F, "ёіїєґў")),
    "cp1253": _alphabet("αοιετνσςηρκ", _letters(0x3AC, 0x3CE, "")),
    "gb18030": _chinese,
    "cp932": _japanese,
    "cp949": _korean,
}
