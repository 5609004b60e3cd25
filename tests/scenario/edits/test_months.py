import pytest

from domes_core.errors import ScenarioError
from domes_core.scenario.edits.months import months_text, read_months


@pytest.mark.parametrize(
    ("typed", "months", "shown"),
    [
        (" ", (), ""),
        ("november to  FEB", (11, 12, 1, 2), "Nov-Feb"),
        ("11, 12;01 6", (11, 12, 1, 6), "Nov-Jan, Jun"),
        ("Sept \u2013 October, 3-3", (9, 10, 3), "Sep-Oct, Mar"),
    ],
)
def test_months_are_read_as_typed_and_shown_briefly(typed, months, shown):
    assert (read_months(typed), months_text(months), read_months(shown)) == (months, shown, months)


@pytest.mark.parametrize("typed", ["13", "0", "Ju", "1.2", "Nov-", "1-2-3", "winter"])
def test_what_is_no_month_is_refused(typed):
    with pytest.raises(ScenarioError, match="is no month"):
        read_months(typed)
