"""A table with no coordinates, such as a list of demands, joined to the buildings by a column of ids."""

from dataclasses import replace

from domes_core.errors import refuse
from domes_core.importers.maps.layers import Layer, counted, text_of, words

_KEYS = {"id", "name", "oid", "fid", "uuid", "egid", "uprn", "node", "knoten", "address", "adresse", "nr"}


def is_key(name: str) -> bool:
    return bool(_KEYS & set(words(name)))


def join(layers: list[Layer], table: Layer) -> list[Layer] | None:
    """The layers, with the table's columns in the one that shares a column of ids with it. None if none does."""
    matches = []
    for key, cells in table.columns.items():
        for layer in layers if is_key(key) else ():
            own = layer.column(" ".join(words(key))) if layer.kind == "places" else None
            if shared := (set(map(text_of, own or ())) & set(map(text_of, cells))) - {""}:
                matches.append((len(shared), key, layer, list(map(text_of, own or ()))))
    if not matches:
        return None
    _, key, layer, ids = max(matches, key=lambda match: match[0])
    rows: dict[str, int] = {}
    for row, name in enumerate(map(text_of, table.columns[key])):
        if name and rows.setdefault(name, row) != row:
            problem = f"'{name[:40]}' in column '{key}' is also in {table.rows[rows[name]]}."
            raise refuse(f"{table.title}, {table.rows[row]}", problem, "Give each building one row.")
    unused = len(table) - len(rows.keys() & set(ids))
    order = [rows.pop(name, None) for name in ids]  # Of shapes with one id, only the first gets its demand.
    added = {
        name + f" ({table.file})" * (name in layer.columns): [None if row is None else cells[row] for row in order]
        for name, cells in table.columns.items()
        if name != key
    }
    joined = replace(layer, columns=layer.columns | added).noting(f"{table.title} was joined to it by '{key}'.")
    if unused or None in order:
        said = f"{counted(unused, 'row')} of {table.title} and {order.count(None):,} of {layer.title} have no match"
        joined = replace(joined, warnings=(*joined.warnings, f"{said} in '{key}'."))
    return [joined if other is layer else other for other in layers]
