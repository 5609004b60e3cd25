"""The report's pages for the council, on the village of `tests/business/village.py`."""

import re
from dataclasses import replace
from string import Formatter

import pytest

from domes_core import ScenarioError, business_case, export, write_plan
from domes_core.commands import business, exporting
from domes_core.exports.business import BusinessParts
from domes_core.views.business.language import LANGUAGES, Language, phrases
from domes_core.views.business.recommendation import recommendation
from tests.business.village import village_plan
from tests.exports.test_exports import Page

PLAN = village_plan(20)


def text_of(path):
    body = re.sub(r"<(script|style)>.*?</\1>", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    return re.sub(r"\s+", " ", re.sub("<[^>]+>", " ", body)).replace("&#39;", "'")


def test_the_german_report_has_its_own_numbers_and_the_assumptions_last_written(tmp_path):
    write_plan(PLAN, tmp_path)
    business.business(tmp_path, 0.25, assume=["grant_share=0.4", "source=Angebot vom Mai"])
    exporting.export(tmp_path, [tmp_path / "de.html"], "de")
    text = text_of(tmp_path / "de.html")
    order = ["Empfehlung", "Die Varianten", "Die Wirtschaftlichkeit", "Die Risiken", "Die Annahmen", "Anhang:"]
    assert sorted(order, key=text.index) == order
    assert "Summe 90.000 36.000 54.000" in text
    assert "Tarif 25,00 ct/kWh Angebot vom Mai" in text
    assert "Mill Lane thick 200 100 2 30.000" in text
    assert not re.search(r"\b(the|and|of|year)\b", text)


@pytest.mark.parametrize(
    ("price", "staff", "advice"),
    [
        (None, 0, "Pursue the network. It pays"),
        (0.01, 0, "with a higher price"),
        (1, 0, "at a lower price"),
        (1, 50_000, "does not pay by itself"),
    ],
)
def test_the_recommendation_weighs_the_operator_and_the_customers(price, staff, advice):
    parts = BusinessParts(PLAN, business_case(PLAN, price=price, staff_cost=staff).assumptions)
    assert advice in recommendation(PLAN, "mains", parts.case, parts.households, Language()).advice


def test_another_currency_is_a_label_everywhere_and_stays_text(tmp_path):
    terms = PLAN.scenario.business.model_copy(update={"currency": '<img "{', "source": "<img src=x>"})
    export(replace(PLAN, scenario=PLAN.scenario.model_copy(update={"business": terms})), path := tmp_path / "r.html")
    text = text_of(path)
    assert "90,000 &lt;img &#34;{" in text
    assert "€" not in text
    assert "img" not in [tag for tag, _ in Page(path).tags]


def test_every_payback_and_saving_says_whose_it_is(tmp_path):
    export(PLAN, path := tmp_path / "r.html")
    texts = [text for text in Page(path).texts if len(text) < 2000 and re.search(r"(?i)payback|\bsav(e|ing)", text)]
    assert len(texts) > 4
    assert [text for text in texts if not re.search("(?i)operator|district|building|customer|owner", text)] == []


def test_every_phrase_has_each_language_with_the_same_blanks():
    for key, texts in phrases().items():
        if not key.startswith("name."):
            blanks = [{name for _, name, *_ in Formatter().parse(texts[code]) if name} for code in LANGUAGES]
            assert (set(texts), blanks[0]) == (set(LANGUAGES), blanks[1]), key


def test_another_language_is_refused(tmp_path):
    with pytest.raises(ScenarioError, match="Choose en or de"):
        export(PLAN, tmp_path / "r.html", language="fr")
