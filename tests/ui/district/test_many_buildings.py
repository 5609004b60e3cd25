"""The table of buildings, and the edits of a selection."""

import pandas as pd
import pytest

from domes_core.errors import ScenarioError
from domes_core.scenario.edits.node_edits import role_of, update_nodes
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.ui.district.building_rows import columns, set_cells
from domes_core.ui.district.building_table import matching, sortable
from domes_core.ui.widgets.fields import cell_number
from domes_core.workspace.open_district import Selection
from tests.street_cases import lanes
from tests.ui.tab import Tab, app_test  # noqa: F401

VILLAGE = read_draft(EXAMPLES["village"])


def mwh(scenario):
    return [node.demand["heat"].annual_mwh for node in scenario.nodes[:3]]


def test_a_pasted_block_is_one_edit_and_an_emptied_demand_changes_nothing():
    cells = {("B1", "address"): " 1 Main Street ", ("B2", "year"): 1961, ("B2", "demand 0"): 31.0}
    cells |= {("B3", "demand 0"): None, ("B3", "network 0"): "Will not"}
    after = set_cells(VILLAGE, columns(VILLAGE), cells)
    one, two, three = after.nodes[:3]
    assert (one.address, two.construction_year, three.connect) == ("1 Main Street", 1961, {"district_heat": "never"})
    assert mwh(after) == [150, 31, 29]
    assert after.nodes[3:] == VILLAGE.nodes[3:]


def test_a_demand_needs_a_pattern():
    bare = update_nodes(lanes(), ["a"], demand={}, role="building")
    with pytest.raises(ScenarioError, match="Choose its use first"):
        set_cells(bare, columns(bare), {("a", "demand 0"): 5.0})


def test_the_filter_wants_every_word_and_takes_none_for_a_pattern():
    rows = pd.DataFrame({"street": ["Main St.", "Main St.", None], "use": ["Shop", "House", "Shop"]}, dtype="string")
    assert [list(matching(rows, words).index) for words in ("main SHOP", "", "(", "h.")] == [[0], [0, 1, 2], [], []]


def test_a_street_selects_its_buildings_whose_demand_is_then_scaled_once(tmp_path):
    tab = Tab(tmp_path, VILLAGE)
    tab.show("district", session={"building_table": True, "scaling": True})
    tab.enter("Select buildings by street", "School Lane", "selectbox")
    assert tab.opened.selection.nodes == ("B18", *(f"B{i}" for i in range(33, 39)))  # The first is on the corner.
    tab.show("district", Selection(("B1", "B2")), tab.session)
    tab.enter("Scale by", "0,5")
    tab.run()
    assert mwh(tab.opened.scenario) == [75, 12.8, 29]


def test_a_junction_that_is_made_a_grid_connection_trades_until_it_is_a_junction_again(tmp_path):
    district = read_draft(EXAMPLES["six_nodes"])
    tab = Tab(tmp_path, update_nodes(district, ["4"], demand={}, technologies={}, role="junction"))
    tab.show("district", Selection(("4",)), {"node_tab": "Details"})
    for role, traded in (("grid_connection", ("electricity",)), ("junction", ())):
        tab.enter("Kind", role, "selectbox")
        node = next(node for node in tab.opened.scenario.nodes if node.id == "4")
        assert (role_of(node), node.exchange) == (role, traded)


def test_a_stored_grid_connection_that_connects_nothing_says_so(tmp_path):
    tab = Tab(tmp_path, update_nodes(lanes(), ["j1"], role="grid_connection"))
    tab.show("district")
    assert "Nothing is traded at 1 grid connection." in tab.said("warning")


def test_numbers_are_text_that_sorts_by_size_and_takes_a_decimal_comma():
    texts = sortable([100, 9.5, 20, 9, None])
    assert [text.strip() for text in sorted(texts[:-1], key=lambda text: text.replace("\u2007", " "))] == [
        "9",
        "9.5",
        "20",
        "100",
    ]
    assert texts[-1] is None and cell_number(texts[1].replace(".", ",")) == 9.5
