import pytest

from domes_core.errors import DomesError
from domes_core.scenario.schema import Future
from domes_core.ui.results.futures_panel import NAME, VALUE, WHAT, edited, futures_of, options, rows_of
from tests.what_if_cases import house

FUTURES = {"A": Future(import_prices={"fuel": 1.1, "gone": 2}, interest_rate=0.07), "B": Future(carbon_price=90)}
WORDS = options(house(), FUTURES)
ROWS = rows_of(FUTURES, WORDS)


def test_the_table_holds_futures_whole_in_a_planners_units():
    assert [row[VALUE] for row in ROWS] == ["10", "100", "7", "90"]
    assert futures_of(ROWS, WORDS) == FUTURES
    added = {NAME: " B ", WHAT: "Warmth demand (% change)", VALUE: "-30"}
    changes = {"edited_rows": {"2": {VALUE: "3,5"}}, "deleted_rows": [0, 1], "added_rows": [added]}
    expected = {"A": Future(interest_rate=0.035), "B": Future(carbon_price=90, demands={"warmth": 0.7})}
    assert futures_of(edited(ROWS, changes), WORDS) == expected


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (ROWS * 2, "two rows"),
        ([ROWS[0] | {VALUE: "-101"}], "-100 or more"),
        ([ROWS[2] | {VALUE: "101"}], "0 to 100"),
        ([ROWS[3] | {VALUE: "1,500"}], "could be 1500 or 1.5"),
        ([ROWS[3] | {VALUE: "much"}], "is no number"),
    ],
)
def test_rows_that_cannot_be_are_refused(rows, words):
    with pytest.raises(DomesError, match=words):
        futures_of(rows, WORDS)
