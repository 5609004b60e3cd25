"""Bytes to text, for every file of a scenario."""

import codecs

from domes_core.errors import refuse
from domes_core.reading.code_pages import SCRIPTS, other_script

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
PACKED = (b"\x1f\x8b", *(b"BZh%d1AY&SY" % level for level in range(1, 10)), b"\xfd7zXZ", b"7z\xbc\xaf")
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}


def decode(data: bytes, place: str) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding had to be assumed."""
    if data.startswith(PACKED):
        raise refuse(place, "It is packed with gzip, bzip2, xz or 7-Zip.", "Unpack it first.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    notes: tuple[str, ...] = ()
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # Byte by byte, so that one stray byte does not spoil the accents of an otherwise good file.
        text = data.decode("utf-8-sig", errors="surrogateescape").translate(_WINDOWS_1252)
        script = "Western European (Windows-1252)"
        if other := other_script(data):
            text, script = data.decode(other), SCRIPTS[other]
        notes = (f"{place} is not UTF-8, and was read as {script}. Check names with accents, or save it as UTF-8.",)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise refuse(
            place,
            f"It is not a text file: line {line} holds a NUL character.",
            "Save a scenario as YAML and a table as CSV, in UTF-8.",
        )
    return text.lstrip("\ufeff").rstrip("\x1a"), notes
