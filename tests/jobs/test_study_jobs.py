"""The studies as the app starts them, with the arguments that its buttons send."""

import pytest

from domes_core.errors import DomesError
from domes_core.jobs import study_entries
from domes_core.results.files import write_plan
from domes_core.results.what_if import End, has_gaps, read_studies
from domes_core.scenario.schema import Future
from domes_core.views.what_if import section
from tests.what_if_cases import house_plan, inline  # noqa: F401


@pytest.mark.parametrize(
    ("job", "arguments", "rows"),
    [
        (study_entries.futures_study, {"futures": {"Dear": Future(import_prices={"fuel": 2}).model_dump()}}, 4),
        (study_entries.days_study, {"counts": [1]}, 2),
        (study_entries.settings_study, {"populations": [2], "tolerances": [0.5]}, 1),
    ],
)
def test_a_job_stores_its_study_beside_the_plan(job, arguments, rows, tmp_path):
    write_plan(house_plan(), tmp_path)
    job(tmp_path, lambda share, text: None, lambda: False, **arguments)
    (study,) = read_studies(tmp_path, house_plan())
    assert len(study.rows()) == rows


def test_a_cancelled_sweep_leaves_a_finished_one_and_alone_names_no_largest_risk(tmp_path):
    def sweep(cancelled):
        study_entries.sweep_study(tmp_path, lambda share, text: None, lambda: cancelled)
        return read_studies(tmp_path, house_plan())[0]

    write_plan(house_plan(), tmp_path)
    assert has_gaps(sweep(True))
    whole = sweep(False)
    with pytest.raises(DomesError, match="finished earlier stays"):
        sweep(True)
    assert read_studies(tmp_path, house_plan()) == [whole]
    first, *others = whole.bars
    missed = first.model_copy(update={"high": End(value=first.high.value)})
    said = [section(study).paragraphs[0] for study in (whole, whole.model_copy(update={"bars": (missed, *others)}))]
    assert [("costs it most" in words, "largest risk is not known" in words) for words in said] == [
        (True, False),
        (False, True),
    ]
