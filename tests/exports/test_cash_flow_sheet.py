"""LibreOffice, given the workbook's formulas without their values, finds the business case's own figures."""

import io

import pytest
from openpyxl import load_workbook
from pytest import approx

from domes_core import business_case
from domes_core.exports.files import contents
from tests.business.test_case import EVERYTHING
from tests.business.village import village_plan
from tests.importers.workbook.test_libreoffice import by_libreoffice

PLAN = village_plan(5, 3.5)
TYPED = {
    "Unit price (€/kWh)": ("price", 0.17),
    "Connection fee (€)": ("connection_fee", 700),
    "Planning": ("planning_share", 0.2),
    "Yearly rise of other costs": ("cost_rise", 0.05),
    "Years of the loan": ("loan_years", 8),
    "Year from which all are connected": ("joining_years", 5),
}


def workbook(**terms):
    return contents(PLAN, ".xlsx", [business_case(PLAN, **terms)])


def values(data):
    return [list(row) for row in load_workbook(io.BytesIO(data), data_only=True)["Cash flow"].values]


def recalculated(data, folder, typed=()):
    """openpyxl drops the value of every formula when it saves."""
    book = load_workbook(io.BytesIO(data))
    for words, cell, *_ in book["Cash flow"].rows:
        if words.value in typed:
            cell.value = typed[words.value][1]
    book.save(bare := io.BytesIO())
    assert values(bare.getvalue())[4][1] is None
    return values(by_libreoffice(bare.getvalue(), folder))


def test_a_reader_that_does_not_calculate_sees_the_figures():
    data = workbook(price=0.25, years=2)
    shown, case = {row[0]: row[1] for row in values(data)}, business_case(PLAN, price=0.25, years=2)
    assert (shown[0], shown[1], shown["Operator's net present value (€)"]) == approx((-90_000, 68_204, case.npv))
    assert load_workbook(io.BytesIO(data))["Cash flow"]["B6"].value.startswith("=-SUMPRODUCT(")


def test_what_is_typed_into_the_sheet_gives_the_figures_of_those_assumptions(tmp_path):
    found = recalculated(workbook(**EVERYTHING), tmp_path, TYPED)
    assert found == [approx(row, abs=1e-6) for row in values(workbook(**EVERYTHING | dict(TYPED.values())))]


@pytest.mark.slow
@pytest.mark.parametrize(
    "terms",
    [{}, EVERYTHING, {"price": 0.01}, {"years": 1, "price": 0.3, "loan_share": 1, "loan_rate": 0}, {"grant_share": 1}],
)
def test_libreoffice_gives_the_same_figures(terms, tmp_path):
    data = workbook(**terms)
    assert recalculated(data, tmp_path) == [approx(row, abs=1e-6) for row in values(data)]
