"""A plan as an Excel workbook. Numbers are stored unrounded, and text is never a formula."""

import io
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from domes_core.exports.business_sheets import business_sheets
from domes_core.exports.cash_flow_sheet import CashFlowSheet, with_values
from domes_core.exports.inputs import size_table
from domes_core.exports.studies import Extras
from domes_core.results.energy import SUPPLIES, balance, day_weights
from domes_core.results.plan import Plan
from domes_core.scenario.schema import HOURS
from domes_core.views import tables
from domes_core.views.answer import about_reference, answer, assumptions, key_figures, limits
from domes_core.views.flows import flow_label
from domes_core.views.section import Section
from domes_core.views.text import day_label, label

FORMAT = 1
_MOST_SERIES = 16_000
"""A sheet has 16,384 columns."""
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
Series = tuple[str, np.ndarray]


class _Bold(str):
    """A caption or a heading further down a sheet."""


def workbook(plan: Plan, more: Extras) -> bytes:
    book, found = Workbook(write_only=True), answer(plan)
    notes = [plan.scenario.description, *assumptions(plan), about_reference(plan, found.reference), *limits(plan)]
    notes += [f"{headline.words}: {headline.meaning}" for headline in found.headlines]
    summary = [
        *((words, value, unit) for _, words, value, unit in key_figures(found)),
        (),
        *((text,) for text in (found.sentences, *notes, f"DOMES results workbook, format {FORMAT}.") if text),
    ]
    _sheet(book, "Summary", [plan.scenario.name, "Value", "Unit"], summary, widths=(90, 16, 18))
    alone = more.pathway is None  # A stage's own business case would take all that earlier stages built as free.
    values = CashFlowSheet(case).write(book, _text_cell) if alone and (case := more.business.case) else {}
    for title, (head, rows) in business_sheets(more.business).items() if alone else ():
        _sheet(book, title, head, rows, widths=(22,))
    sheets = {"Plants": tables.plants(plan), "Lines": tables.lines(plan), "Costs": tables.costs(plan)}
    if len(sizes := size_table(plan.scenario)):
        sheets["Standard sizes"] = sizes
    for title, table in (sheets | tables.indicators(plan)).items():
        _sheet(book, title, list(map(tables.heading, tables.naming_grants(table, plan))), _rows(table), widths=(22,))
    hourly = {"Hourly balance": _balance(plan), "Hourly operation": _operation(plan), "Hourly lines": _lines(plan)}
    for title, series in hourly.items():
        _hourly_sheets(book, title, plan, list(series))
    days = [(day, day_label(day), by) for day, by in enumerate(plan.day_map, 1)]
    _sheet(book, "Days", ["Day", "Date", "Represented by day"], days)
    for section in (*more.roadmap(), more.order_section(), *more.study_sheets()):
        _section_sheet(book, section)
    buffer = io.BytesIO()
    book.save(buffer)
    return with_values(buffer.getvalue(), 2, values) if values else buffer.getvalue()


def _text_cell(sheet: Any, text: str) -> Any:
    made = WriteOnlyCell(sheet, _NOT_XML.sub("\ufffd", text))
    made.data_type, made.quotePrefix = "s", text.startswith(tuple("=+-@"))
    return made


def _rows(table: pd.DataFrame) -> Iterable[Sequence]:
    return table.astype(object).where(pd.notna(table), None).itertuples(index=False)


def _section_sheet(book: Workbook, section: Section) -> None:
    """Its paragraphs, then its tables one below the other."""
    rows: list[Sequence] = [(paragraph,) for paragraph in section.paragraphs]
    for caption, table in section.tables.items():
        rows += [(), (_Bold(caption),), [_Bold(tables.heading(column)) for column in table], *_rows(table)]
    name = textwrap.shorten(re.sub(r"[][:*?/\\']", "", section.title), 29, placeholder="")
    widest = max((table.shape[1] for table in section.tables.values()), default=1)
    _sheet(book, name, [section.title], rows, widths=(70, *[18] * (widest - 1)))


def _balance(plan: Plan) -> Iterator[Series]:
    for flow in balance(plan):
        side = "supply" if flow.kind in SUPPLIES else "use"
        yield f"{label(flow.carrier)} {side}: {flow_label(flow)} (kW)", flow.kw


def _operation(plan: Plan) -> Iterator[Series]:
    for unit in plan.units:
        name = f"{label(unit.technology)} at {unit.node}"
        for side, flows in (("in", unit.input_kw), ("out", unit.output_kw)):
            yield from ((f"{name}: {carrier} {side} (kW)", kw) for carrier, kw in flows.items())
        if unit.on is not None:
            yield f"{name}: on (1) or off (0)", unit.on
    for exchange in plan.exchanges:
        for side, kw in (("bought", exchange.import_kw), ("sold", exchange.export_kw)):
            if kw.any():
                yield f"{label(exchange.carrier)} {side} at {exchange.node} (kW)", kw


def _lines(plan: Plan) -> Iterator[Series]:
    for line in plan.lines:
        yield f"{label(line.carrier)} sent from {line.start} to {line.end} (kW)", line.forward_kw
        if plan.scenario.networks[line.carrier].bidirectional:
            yield f"{label(line.carrier)} sent from {line.end} to {line.start} (kW)", line.backward_kw


def _hourly_sheets(book: Workbook, title: str, plan: Plan, series: list[Series]) -> None:
    moments = [(d, h, int(n)) for d, n in zip(plan.days, day_weights(plan), strict=True) for h in range(HOURS)]
    for page, first in enumerate(range(0, len(series), _MOST_SERIES), 1):
        names, arrays = zip(*series[first : first + _MOST_SERIES], strict=True)
        values = np.column_stack([array.ravel() for array in arrays])
        rows = ((*moment, *row.tolist()) for moment, row in zip(moments, values, strict=True))
        _sheet(book, f"{title} {page}" if first else title, ["Day", "Hour", "Days represented", *names], rows, keys=3)


def _sheet(
    book: Workbook, title: str, head: list[str], rows: Iterable[Sequence], widths: Sequence[int] = (), keys: int = 0
) -> None:
    """With `keys`, that many columns stay in view, and numbers get no format, which is much quicker."""
    sheet = book.create_sheet(title)
    sheet.freeze_panes = f"{get_column_letter(keys + 1)}2"
    for i in range(max(len(head), len(widths))):
        sheet.column_dimensions[get_column_letter(i + 1)].width = widths[i] if i < len(widths) else 16
    wrapped, bold = Alignment(wrap_text=True, vertical="top"), Font(bold=True)

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            made = _text_cell(sheet, value)
            made.alignment = wrapped
            if isinstance(value, _Bold):
                made.font = bold
            return made
        if isinstance(value, float):
            made = WriteOnlyCell(sheet, value)
            made.number_format = "#,##0" if abs(value) >= 1000 else "0.00" if 0 < abs(value) < 1 else "0.0"
            return made
        return value

    sheet.append([cell(_Bold(words)) for words in head])
    for row in rows:
        sheet.append(row if keys else [cell(value) for value in row])
