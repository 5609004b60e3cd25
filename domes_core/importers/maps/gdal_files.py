"""GeoPackages and Shapefiles to layers.

GDAL sees nothing else. It gets them known by their first bytes, and copied under fixed names to an empty folder.
"""

import sqlite3
import tempfile
import warnings
from contextlib import closing
from itertools import chain, pairwise
from pathlib import Path

import numpy as np
import shapely

from domes_core.errors import refuse
from domes_core.importers.maps.layers import Layer, check_layer, sort_shapes
from domes_core.importers.maps.projection import refuse_paths
from domes_core.reading import limits
from domes_core.reading.code_pages import SCRIPTS, other_script
from domes_core.reading.encoding import decode

_LONGEST_DEFAULT = 100
_NO_CODE_PAGE = (0, 87)
"""A .dbf's marks for none, and for whichever the computer that wrote it had."""


def read_geopackage(name: str, data: bytes) -> list[Layer]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "map.gpkg"
        path.write_bytes(data)
        try:
            with closing(sqlite3.connect(path, isolation_level=None)) as database:
                views = _only_tables(database, name)
        except (sqlite3.Error, UnicodeError):
            raise refuse(name, "It is damaged, or is a database but no GeoPackage.", "Export it again.") from None
        layers = _through_gdal(path, name, {})
    if views:
        note = f"{name}: views are not read ({', '.join(views)}). Export one as a layer to use it."
        layers = [layer.noting(note) for layer in layers]
    return layers


def _only_tables(database: sqlite3.Connection, name: str) -> list[str]:
    """Strip the copy of views, triggers and virtual tables, which are programs and can name other files."""
    database.execute("PRAGMA trusted_schema = OFF")
    views = [view for (view,) in database.execute("SELECT name FROM sqlite_master WHERE lower(type) = 'view'")]
    database.executescript(
        "PRAGMA writable_schema = ON;"
        "DELETE FROM sqlite_master WHERE sql NOT LIKE 'CREATE TABLE %' AND sql NOT LIKE 'CREATE INDEX %'"
        " AND sql NOT LIKE 'CREATE UNIQUE INDEX %';"
        "PRAGMA writable_schema = RESET;"
    )
    # A few bytes in a column's formula or default would stand for any number of them in every row.
    columns = "sqlite_master AS t, pragma_table_xinfo(t.name) AS c WHERE lower(t.type) = 'table'"
    query = f"SELECT t.name, c.name FROM {columns} AND (c.hidden = 2 OR length(c.dflt_value) > {_LONGEST_DEFAULT})"
    for table, column in database.execute(query):
        problem = f"Column '{column}' of '{table}' has a formula or a long default."
        raise refuse(name, problem, "Export the layer to a new GeoPackage.")
    database.execute("PRAGMA ignore_check_constraints = ON")
    if database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):  # Pages that are used twice multiply rows.
        raise sqlite3.DatabaseError
    for row in database.execute("SELECT * FROM gpkg_spatial_ref_sys"):
        refuse_paths(" ".join(map(str, row)), name)
    return views


def read_shapefile(name: str, data: bytes, companions: dict[str, bytes]) -> list[Layer]:
    if ".shx" not in companions:
        mend = "Choose the .shp, .shx, .dbf and .prj together, or zip them."
        raise refuse(name, "Its .shx file did not come with it.", mend)
    if len(data) < 2 * int.from_bytes(data[24:28], "big"):
        raise refuse(name, "It is cut short.", "Copy or export it again.")
    index = companions[".shx"][100:]
    if 2 * np.frombuffer(index, ">u4", len(index) // 4)[1::2].sum(dtype=float) > len(data):
        raise refuse(name, "Its .shx file lists more than it holds.", "Copy or export it again.")
    options, notes = {}, []
    if ".dbf" in companions:
        companions = _whole_letters(companions)
    if ".cpg" not in companions and (found := _encoding(companions.get(".dbf", b""))):
        options["encoding"] = found
        if found != "utf-8":
            notes.append(f"{name} came without a .cpg file, and was read as {SCRIPTS[found]}. Check its names.")
    if ".prj" in companions:
        system = decode(companions[".prj"], name)[0].strip()
        refuse_paths(system, name)
        companions = companions | {".prj": system.encode()}
    with tempfile.TemporaryDirectory() as folder:
        for suffix, content in {".shp": data, **companions}.items():
            (Path(folder) / f"map{suffix}").write_bytes(content)
        layers = _through_gdal(Path(folder) / "map.shp", name, options)
    if ".dbf" not in companions:
        notes.append(f"{name} came without its .dbf file, so it has no columns.")
    for note in notes:
        layers = [layer.noting(note) for layer in layers]
    return layers


def _whole_letters(companions: dict[str, bytes]) -> dict[str, bytes]:
    """A .dbf cuts text by bytes, and so may cut a letter of UTF-8 in two. Its .cpg may also say UTF-8 wrongly."""
    table = companions[".dbf"]
    stated = b"utf8" in companions.get(".cpg", b"").lower().replace(b"-", b"") or b"65001" in companions.get(
        ".cpg", b""
    )
    start, width = int.from_bytes(table[8:10], "little"), int.from_bytes(table[10:12], "little")
    heads = range(32, min(start, len(table)) - 32, 32)
    if (
        (".cpg" in companions and not stated)
        or not width
        or (table[start:].isascii() and all(table[at : at + 11].isascii() for at in heads))
    ):
        return companions
    mended, others, whole = bytearray(table), False, False
    ends = np.cumsum([1, *(table[at + 16] for at in heads)]).tolist()
    rows = (row for row in range(start, len(table) - width + 1, width) if not table[row : row + width].isascii())
    cells = ((row + a, row + b, b" ") for row in rows for a, b in pairwise(ends))
    for first, end, blank in chain(((at, at + 11, b"\0") for at in heads), cells):
        text = table[first:end].rstrip(b" \0")
        try:
            whole |= not text.decode().isascii()
        except UnicodeDecodeError as error:
            whole |= not text[: error.start].isascii()
            others |= error.reason != "unexpected end of data"
            mended[first + error.start : first + len(text)] = blank * (len(text) - error.start)
    if others:
        return {suffix: content for suffix, content in companions.items() if suffix != ".cpg"}
    return companions | {".dbf": bytes(mended)} if stated or whole else companions


def _encoding(table: bytes) -> str | None:
    """Of a .dbf file, where GDAL would wrongly take it for Western European."""
    start = int.from_bytes(table[8:10], "little")
    records = table[start:]
    if records.isascii():
        records = b"\n".join(table[at : at + 11].rstrip(b"\0") for at in range(32, start - 32, 32))  # Columns' names.
    if records.isascii():
        return None
    if "\ufffd" not in records.decode(errors="replace"):
        return "utf-8"
    return other_script(records) if table[29:30] and table[29] in _NO_CODE_PAGE else None


def _through_gdal(path: Path, name: str, options: dict[str, str]) -> list[Layer]:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    layers = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            listed = [(i, inner) for i, (inner, shape) in enumerate(pyogrio.list_layers(path)) if shape is not None]
            limits.at_most(name, len(listed), limits.LAYERS, "layers", "Export only the layers that are needed.")
            features = 0
            for position, inner in listed:
                stated = pyogrio.read_info(path, layer=position, force_feature_count=True, **options)
                check_layer(name, features := features + stated["features"], len(stated["fields"]))
                about, _, shapes, values = pyogrio.raw.read(
                    path, layer=position, force_2d=True, datetime_as_string=True, **options
                )
                columns = {key: column.tolist() for key, column in zip(about["fields"], values, strict=True)}
                crs = about["crs"] if about["crs"] and "Undefined" not in about["crs"][:40] else None
                title = inner if path.suffix == ".gpkg" else name.rsplit(".", 1)[0]
                layers += sort_shapes(name, title, shapely.from_wkb(shapes, on_invalid="fix"), columns, crs)
    except (DataSourceError, DataLayerError, ValueError, LookupError, NotImplementedError) as error:
        reason = str(error).replace(str(path), name).replace(str(path.parent), "")[:200]
        raise refuse(name, f"It is damaged or cut short ({reason}).", "Export it again.") from None
    return layers
