"""Files and archives, read within the limits. Nothing is unpacked to disk, so no name or link leads anywhere."""

import bz2
import copy
import io
import lzma
import math
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

import numpy as np

from domes_core.errors import refuse
from domes_core.reading import limits

ZIP = b"PK\x03\x04"

_LISTED = b"PK\x01\x02"
_DAMAGED = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError, EOFError, OSError, ValueError, OverflowError)
_LESS = "Keep only what the district needs."


def read_file(path: Path, place: str, mend: str = "Check its path.", *, most_bytes: int | None = None) -> bytes:
    """An ordinary file's content. A device or a pipe, which may never end, counts as no file."""
    most = limits.FILE_BYTES if most_bytes is None else most_bytes
    try:
        if path.is_file():
            limits.check_size(place, size := path.stat().st_size, most, _LESS)
            with path.open("rb") as file:
                return file.read(size)
        problem = f"'{path}' is a folder." if path.is_dir() else f"There is no file '{path}'."
    except OSError as error:
        problem = f"'{path}' cannot be read: {error.strerror}."
    raise refuse(place, problem, mend)


def read_zip(
    data: bytes, place: str, *, most_bytes: int | None = None, wanted: Callable[[str], bool] = bool
) -> dict[str, bytes]:
    """The wanted files of a zip file, by their paths in it. None gets more room than its stated size."""
    most = limits.UNPACKED_BYTES if most_bytes is None else most_bytes
    # Counted by their marks, because merely listing millions of them takes gigabytes.
    limits.at_most(place, data.count(_LISTED), limits.MEMBERS, "files", _LESS)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [e for e in archive.infolist() if not e.filename.endswith("/") and wanted(e.filename)]
            limits.check_size(place, sum(entry.file_size for entry in entries), most, _LESS, unpacked=True)
            if sum(entry.compress_size for entry in entries) > len(data):
                raise zipfile.BadZipFile("Its files overlap.")
            return {entry.filename: _content(archive, entry) for entry in entries}
    except _DAMAGED:
        problem = "It is damaged, has a password, or is not a zip file."
        raise refuse(place, problem, "Download or save it again.") from None


def _content(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """zipfile heeds the size asked for only with deflate: by other methods, it unpacks all that it has taken in."""
    if entry.compress_type == zipfile.ZIP_BZIP2:
        packed = copy.copy(entry)
        packed.compress_type, packed.file_size = zipfile.ZIP_STORED, entry.compress_size
        del packed.CRC
        content = bz2.BZ2Decompressor().decompress(archive.read(packed), entry.file_size)
    else:
        step = 1 << 20 if entry.compress_type == zipfile.ZIP_DEFLATED else 4096
        with archive.open(entry) as file, io.BytesIO() as buffer:
            while part := file.read(step):
                buffer.write(part)
            content = buffer.getvalue()
    if len(content) != entry.file_size or zlib.crc32(content) != entry.CRC:
        raise zipfile.BadZipFile("A file is not what the list says.")
    return content


def plain_spreadsheet(data: bytes, place: str) -> bytes:
    """A zipped spreadsheet again without compression, for a library that would trust the sizes that it states."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in read_zip(data, place, most_bytes=limits.SPREADSHEET_BYTES).items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return buffer.getvalue()


def read_arrays(data: bytes, place: str) -> dict[str, np.ndarray]:
    """The arrays of numbers in a file from `numpy.savez`. Pickled objects and false shapes are refused."""
    arrays = {}
    for name, content in read_zip(data, place).items():
        file = io.BytesIO(content)
        try:
            np.lib.format.read_magic(file)
            shape, by_column, kind = np.lib.format.read_array_header_1_0(file)
            if kind.kind not in "fiub" or math.prod(shape) * kind.itemsize != len(content) - file.tell():
                raise ValueError(name)
            values = np.frombuffer(content, kind, offset=file.tell()).reshape(shape, order="F" if by_column else "C")
        except Exception:  # numpy passes on whatever Python's parser makes of a header.
            raise refuse(place, "It is damaged, or holds more than numbers.", "Restore it from a backup.") from None
        arrays[name.removesuffix(".npy")] = values.copy()
    return arrays
