"""A bill of quantities as CSV files, with unrounded numbers."""

import pandas as pd

from domes_core.ordering.bill import Bill
from domes_core.results.csv_text import as_text, csv_bytes

BY_SIZE, BY_LINE, BY_NETWORK = "order.csv", "order-lines.csv", "order-networks.csv"


def csv_files(bill: Bill) -> dict[str, bytes]:
    lines = bill.lines.astype(dict.fromkeys(("dn", "cross_section_mm2", "runs"), "Int64"))
    return {BY_SIZE: _file(bill.sizes), BY_LINE: _file(lines), BY_NETWORK: _file(bill.networks)}


def _file(table: pd.DataFrame) -> bytes:
    """With a byte order mark, without which Excel misreads `mm²` and accents."""
    rows = ([None if pd.isna(cell) else as_text(cell) for cell in row] for row in table.itertuples(index=False))
    return b"\xef\xbb\xbf" + csv_bytes([list(table), *rows])
