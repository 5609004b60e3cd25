"""The workbook's sheets of studies hold numbers, each column in one unit."""

import io

from pytest import approx
from python_calamine import CalamineWorkbook

from domes_core.exports.files import contents
from domes_core.exports.study_tables import study_tables
from domes_core.studies.what_if.paper_studies import study_days, study_settings
from domes_core.studies.what_if.sweep_and_futures import compare_futures
from tests.exports.hand_studies import hand_check, hand_sweep
from tests.hand_plan import hand_plan
from tests.what_if_cases import house_plan, inline  # noqa: F401


def column(rows, heading, count):
    (row, position), *_ = ((i, row.index(heading)) for i, row in enumerate(rows) if heading in row)
    return [cells[position] for cells in rows[row + 1 : row + 1 + count]]


def test_the_sheets_of_the_year_and_of_a_sweep():
    plan = hand_plan()
    book = CalamineWorkbook.from_filelike(io.BytesIO(contents(plan, ".xlsx", [hand_check(plan), hand_sweep(plan)])))
    year, sweep = (book.get_sheet_by_name(name).to_python() for name in book.sheet_names[-2:])
    assert column(year, "Annual cost (€)", 2) == approx([plan.annual_cost, 45_000])
    assert column(year, "Energy (kWh)", 1) == [30]
    assert column(sweep, "Value", 2) == [-10, 10]
    assert column(sweep, "Against the plan (€ a year)", 2) == approx([c - plan.annual_cost for c in (40_958, 48_134)])


def test_the_tables_of_futures_days_and_settings():
    """With fuel at twice the price, the burner costs 580 and the pump 370."""
    plan = house_plan()
    crossed = study_tables(compare_futures(plan, {"Dear": {"import_prices": {"fuel": 2}}}))["Each plan in each future"]
    assert list(crossed["Annual cost (€)"]) == approx([340, 580, 370, 370])
    assert list(crossed["Regret (€ a year)"]) == approx([0, 210, 30, 0], abs=1e-6)
    days = study_days(plan.scenario, plan=plan, counts=[1])
    settings = study_settings(plan.scenario, plan=plan, populations=[4], tolerances=[0.5])
    for study in (days, settings):
        (table,) = study_tables(study).values()
        assert list(table["Annual cost (€)"]) == [trial.outcome.annual_cost for trial in study.trials]
