"""`domes order`, on the plan worked out by hand."""

import csv

import pytest

from domes_core import ScenarioError, write_plan
from domes_core.commands.ordering import order, printable
from domes_core.exports.bill_csv import csv_files
from domes_core.ordering.bill import bill_of_quantities
from tests.hand_plan import COLD, HOUSE, HUB, bare_plan, hand_plan


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_it_prints_the_bill_and_writes_names_as_text(tmp_path, capsys):
    """100 kW from 6 to 12 degrees C is 4 kg/s, which needs DN 80."""
    write_plan(hand_plan(), tmp_path)
    order(tmp_path, [f"{COLD}:supply_c=6, return_c=12"], ["power"], tmp_path / "bill")
    printed = capsys.readouterr().out
    assert all(words in printed for words in ("DN 80", "60,200", "chilled-water pipes", "Linear model"))
    lines = [(row["from_node"], row["size"], row["dn"]) for row in rows(tmp_path / "bill" / "order-lines.csv")]
    assert lines == [(HOUSE, "NAYY 35 mm²", ""), (f"'{HUB}", "DN 80", "80")]
    assert [float(row["investment_eur"]) for row in rows(tmp_path / "bill" / "order.csv")] == [0, 60_200]
    assert printable("a\x1b[2Jb") == "a\ufffd[2Jb"


@pytest.mark.parametrize(
    ("pipe", "words"),
    [("power:70", "cannot be read"), ("power:supply_c=70,5", "a point for decimals"), ("steam", "no such network")],
)
def test_a_flag_that_cannot_be_read_writes_nothing(tmp_path, pipe, words):
    write_plan(hand_plan(), tmp_path)
    with pytest.raises(ScenarioError, match=words):
        order(tmp_path, [pipe])
    assert not list(tmp_path.glob("order*"))


def test_without_lines_the_files_have_only_their_headings():
    assert [data.count(b"\n") for data in csv_files(bill_of_quantities(bare_plan())).values()] == [1, 1, 1]
