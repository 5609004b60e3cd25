"""A workbook in a planner's hands."""

import io

from openpyxl import load_workbook

from domes_core.importers.workbook.read import preview_workbook, read_workbook
from domes_core.importers.workbook.record import RECORD
from domes_core.importers.workbook.write import write_workbook


class Book:
    """Without `recorded`, it is as earlier versions wrote it."""

    def __init__(self, scenario, recorded=True):
        self.scenario, self.book = scenario, load_workbook(io.BytesIO(write_workbook(scenario)))
        if not recorded:
            del self.book[RECORD]

    def column(self, sheet, key):
        keys = [cell.value for cell in self.book[sheet][2]]
        return keys.index(key) + 1 if key in keys else self.book[sheet].cell(2, len(keys) + 1, key).column

    def put(self, sheet, line, key, value):
        """Set a cell, in a new column if need be, and return its place."""
        cell = self.book[sheet].cell(line, self.column(sheet, key))
        cell.value = value
        return f"Sheet {sheet}, cell {cell.coordinate}"

    def saved(self):
        self.book.save(buffer := io.BytesIO())
        return buffer.getvalue()

    def read(self, into=None):
        return read_workbook(self.saved(), "a.xlsx", into or self.scenario)

    def preview(self, into=None, **options):
        return preview_workbook(self.saved(), "a.xlsx", into or self.scenario, **options)
