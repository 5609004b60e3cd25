"""A program written against an earlier version keeps working. Never take a line out of `public.txt`."""

import pytest

from tests.compatibility import surface
from tests.docs.pages import PAGES, code_words


@pytest.fixture(scope="module")
def promises():
    return set(surface.promises())


def test_nothing_public_is_removed_or_changed(promises):
    assert sorted(set(surface.pinned()) - promises) == []


def test_everything_public_is_pinned(promises):
    unpinned = sorted(promises - set(surface.pinned()))
    assert unpinned == [], "If these are to be kept for ever, run `python -m tests.compatibility.surface`."


def test_everything_public_is_in_the_manual(promises):
    words = {page.stem: code_words(page) for page in PAGES}
    anywhere = set().union(*words.values())
    lists = {"python": words["python"], "domes": words["commands"], "summary.json": words["commands"]}
    assert sorted(line for line in promises if surface.name_in(line) not in lists.get(line.split()[0], anywhere)) == []


def test_an_environment_variable_is_found_however_it_is_quoted():
    source = """a = get("DOMES_A"), f"{get('DOMES_B2', URL)}/x"  # DOMES_C"""
    assert surface.variables_in(source) == {"DOMES_A", "DOMES_B2"}
