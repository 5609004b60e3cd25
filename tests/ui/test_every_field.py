"""All that a scenario can state can be set in the app, and looking at it changes nothing."""

import re
from functools import partial

import pytest

from domes_core.importers import size_lists
from domes_core.paths import APP_DIR
from domes_core.scenario import schema
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.edits.catalogue import catalogue, full_catalogue, origin
from domes_core.scenario.edits.node_edits import changed, update_nodes
from domes_core.scenario.edits.series_edits import set_typical_days
from domes_core.scenario.files.load_save import pack, unpack
from domes_core.scenario.files.series_csv import write_series
from domes_core.scenario.schema import Demand, Part, Scenario, Site
from domes_core.ui.results import futures_panel
from domes_core.ui.widgets.typed_rows import edited
from domes_core.workspace.open_district import Selection
from tests.full_district import full_district
from tests.ui.tab import Tab, app_test  # noqa: F401

HUB, HOME, LANE = Selection(("hub",)), Selection(("home",)), Selection((), (0,))


def views(scenario):
    """Each page, with what is selected and what is open on it."""
    for box in ("Description", "Weather"):
        yield "district", Selection(), {f"district:{box}": True}
    if scenario.streets:
        yield "district", LANE, {}
    yield "district", HOME, {"node_tab": "Plants"}
    for tab in ("Plants", "Grid", "Details"):
        yield "district", HUB, {"node_tab": tab, "site:chp": True, "tariff:electricity": True}
    for section in ("Buildings", "Typical days", "Hourly series"):
        yield "demand", HOME, {"section:Demand": section}
    yield "pathway", Selection(), {"section:Pathway": "Stages"}
    for section in ("What may be built", "Interest and CO₂"):
        yield "technologies", HOME, {"section:Technologies": section}
    for section, kind, names in (
        ("Plants and stores", "technology", scenario.technologies),
        ("Networks", "network", scenario.networks),
        ("Carriers and prices", "carrier", scenario.carriers),
    ):
        for name in names or [None]:
            yield "technologies", Selection(), {"section:Technologies": section, f"open:{kind}": name}


def all_fields():
    parts = [part for part in vars(schema).values() if isinstance(part, type) and issubclass(part, Part)]
    bases = (Part, schema.Asset, schema.Plant, schema.Business)  # The last needs a plan, and has a test of its own.
    return {f"{part.__name__}.{name}" for part in parts if part not in bases for name in part.model_fields}


def differences(old, new, field=None):
    """The innermost fields in which two scenarios differ. A field that holds parts counts when one comes or goes."""
    if old == new:
        return set()
    if isinstance(old, Part) and type(old) is type(new):
        pairs = ((value, getattr(new, name), f"{type(old).__name__}.{name}") for name, value in vars(old).items())
    elif isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        pairs = ((value, new[key], field) for key, value in old.items())
    elif isinstance(old, tuple) and isinstance(new, tuple) and len(old) == len(new):
        pairs = ((a, b, field) for a, b in zip(old, new, strict=True))
    else:
        return {field}
    return set().union(*(differences(*pair) for pair in pairs))


def moves(tab):
    """Each way to change each field in view: its kind, its label, which of that label, and what to do."""
    typed = {"From (h)": "5", "To (h)": "5", "Months": "May", "Number of typical days": "5"}
    typed |= dict.fromkeys(("Year", "Put in (year)", "Works until (year)"), "2031")
    for kind in ("checkbox", "text_input", "text_area", "multiselect", "selectbox"):
        labels = []
        for widget in getattr(tab.app, kind):
            position = labels.count(widget.label)
            labels.append(widget.label)
            if widget.disabled or not (widget.key or "").startswith(("field:", "nodes:")):
                continue
            if kind == "selectbox":
                others = [i for i in range(len(widget.options)) if i != widget.index]
                acts = [partial(pick, index=i) for i in dict.fromkeys(others[:1] + others[-1:])]
            else:
                acts = [lambda widget: widget.set_value(typed.get(widget.label) or other_than(widget))]
            yield from ((kind, widget.label, position, act) for act in acts)


def pick(widget, index):
    """Where a dict gives the options their texts, its key is the value."""
    widget.set_value(list(getattr(widget.format_func, "__self__", widget.options))[index])


def is_number(widget):
    return getattr(widget.proto, "autocomplete", "") == "off"


def other_than(widget):
    value = widget.value
    if is_number(widget):
        return f"{0.99 * float(value or 0) or (0.07 if '€/kWh' in widget.label else 7):.9e}"
    if isinstance(value, bool):
        return not value
    if isinstance(value, list):
        return value[:1]
    return f"{value}x"


def test_every_field_of_the_format_can_be_set(tmp_path):
    tab, reached, tried = Tab(tmp_path, full_district()), set(), set()

    def attempt(act):
        """An edit that changes much shows no way to set any one field."""
        before = tab.opened.scenario
        act()
        tab.run()
        after = tab.workspace.load(tab.id)[0]
        if len(found := differences(before, after)) <= 3:
            reached.update(found)
        tab.opened.apply(lambda _: before)
        return after

    for page, selection, session in views(tab.opened.scenario):
        tab.show(page, selection, session)
        place = (page, session.get("section:Technologies"), session.get("node_tab"), session.get("open:technology"))
        for number, (kind, label, position, act) in enumerate(list(moves(tab))):
            alike = (place, kind, re.sub(r"^\w{3} (air|sun)", r"\1", label), position, kind == "selectbox" and number)
            repeats = session.get("open:carrier") not in (None, "electricity") or "fridge" in session.values()
            if alike not in tried and not repeats:
                tried.add(alike)
                simple = kind in ("checkbox", "text_area") or is_number(tab.find(kind, label, position))
                attempt(lambda found=(kind, label, position), act=act: act(tab.find(*found)))
                if not simple or label == "Year":  # A stage's fields go by its year.
                    tab.show(page, selection, session)

    def press(page, session, *labels, selection=HOME):
        tab.show(page, selection, session)
        attempt(lambda: [tab.find("button", label).click() for label in labels])

    press("district", {"district:Weather": True}, "Remove the normals", selection=Selection())
    press("district", {}, "Reverse direction", selection=LANE)  # The browser tests draw ends and bends.
    press("district", {"node_tab": "Details"}, "Remove the footprint")
    press("district", {}, "Delete", selection=HUB)
    press("pathway", {"section:Pathway": "Stages"}, "Add a stage")
    press("demand", {"section:Demand": "Typical days"}, "Choose the days automatically")
    press("district", {"node_tab": "Grid", "tariff:electricity": True}, "Add a period", selection=HUB)
    for button in ("Copy", "Add a period"):
        press("technologies", {"section:Technologies": "Carriers and prices", "open:carrier": "electricity"}, button)
    press("technologies", {"section:Technologies": "Networks", "open:network": "heat"}, "Use standard pipes")
    for name in tab.opened.scenario.technologies:
        press("technologies", {"section:Technologies": "Plants and stores", "open:technology": name}, "Copy")
    for name in ("pv", "boiler", "battery"):
        tab.run()
        after = attempt(lambda name=name: tab.find("selectbox", "Add a standard one").set_value(name))
        reached.add(f"{type(after.technologies[name]).__name__}.kind")

    tab.show("technologies", Selection(), {"section:Technologies": "Catalogue", "catalogue:change": "denmark"})
    before = tab.opened.scenario
    assert attempt(lambda: tab.find("button", "Use this catalogue").click()).catalogue != before.catalogue
    reached.add("Scenario.catalogue")

    # A dialog stays open only while its button counts as pressed.
    tab.show("district", Selection(), {})
    tab.find("button", "Rename").click()
    tab.run()
    tab.find("text_input", "Name of the district").set_value("Other")
    attempt(lambda: [tab.find("button", label).click() for label in ("Rename", "Save")])

    tab.opened.apply(lambda _: catalogue())
    tab.show("demand", Selection(), {"section:Demand": "Typical days"})
    attempt(lambda: tab.find("checkbox", "Add the peak days").uncheck())
    tab.run()
    box = tab.find("checkbox", "Make each plan hold all year")
    attempt(lambda: box.set_value(not box.value))
    tab.show("demand", Selection(), {"section:Demand": "Hourly series"})
    tab.find("button", "Upload series").click()
    tab.run()
    tab.app.file_uploader[0].set_value(("a.csv", write_series(full_district().tables.columns), "text/csv"))
    tab.find("button", "Upload series").click()
    tab.run()
    after = attempt(lambda: [tab.find("button", label).click() for label in ("Upload series", "Add")])
    assert after.tables == schema.Tables(full_district().tables.columns)

    # AppTest cannot type in a table, so its rows are changed as the browser would report it.
    futures = full_district().futures
    words = futures_panel.options(full_district(), futures)
    rows = futures_panel.rows_of(futures, words)
    for changes in [*({row: {futures_panel.VALUE: "1"}} for row in range(len(rows))), {0: {futures_panel.NAME: "b"}}]:
        typed = edited(rows, {"edited_rows": changes, "deleted_rows": [], "added_rows": []})
        reached |= differences(futures, futures_panel.futures_of(typed, words), "Scenario.futures")

    sizes = full_district().networks["cooling"].sizes
    rows = [size_lists.as_typed(size) for size in sizes]
    for cells in ({"name": "x"}, *({key: "50"} for key in size_lists.FIGURES)):
        typed = edited(rows, {"edited_rows": {0: cells}, "deleted_rows": [], "added_rows": []})
        reached |= differences(sizes, size_lists.typed_sizes(typed))

    # These have one value, or hold one part whose own fields are set.
    # No rule counts what a store gives.
    unset = {"Scenario.format", "Scenario.time", "CarnotCorrection.carnot", "Storage.renewable_share"}
    unset.add("Scenario.business")
    # A measure comes with "Offer renovation", and nothing counts what it saves.
    unset |= {"Renovation.kind", "Renovation.renewable_share", "Renovation.cost_per_kwh"}
    assert all_fields() - reached == unset


def test_the_full_district_is_sound_and_sets_every_field():
    def given(value):
        if isinstance(value, Part):
            defaults = type(value).model_fields
            own = {f"{type(value).__name__}.{k}" for k, held in vars(value).items() if held != defaults[k].default}
            return own | given(tuple(vars(value).values()))
        inner = value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else ()
        return set().union(*map(given, inner))

    assert find_faults(full_district()) == []
    assert all_fields() - given(full_district()) == {"Time.typical_days"}  # It excludes a day map.


def unfinished():
    """Names that lead nowhere, and demands that contradict themselves."""
    scenario = full_district()
    demand = {"heat": Demand(), "steam": Demand(shape="gone", profile="tent_heat"), "gas": Demand(shape="spare")}
    scenario = update_nodes(scenario, ["home"], demand=demand, technologies={"gone": Site(max_size=1, min_size=2)})
    technologies = scenario.technologies | {"pump": changed(scenario.technologies["pump"], rated_on="steam")}
    scenario = changed(scenario, weather=None, reference={"steam": "gone"}, technologies=technologies)
    networks = scenario.networks | {"heat": changed(scenario.networks["heat"], cable=schema.Cable())}
    scenario = changed(scenario, networks=networks)
    return changed(scenario, carriers={"electricity": scenario.carriers["electricity"]}, tables=schema.Tables())


@pytest.mark.parametrize("make", [full_district, unfinished, lambda: Scenario(format=1)])
def test_visiting_every_page_changes_nothing(tmp_path, make):
    tab = Tab(tmp_path, make())
    revision = tab.workspace.revision(tab.id)
    others = [(path.stem, Selection(), {}) for path in sorted(APP_DIR.glob("pages/*.py"))]
    for view in [*views(make()), *others]:
        tab.show(*view)
    assert not tab.opened.past
    assert tab.workspace.revision(tab.id) == revision
    assert tab.opened.scenario == make()


def test_a_field_is_a_new_widget_only_when_another_has_changed_its_value(tmp_path):
    """So the browser's old value cannot count as typed, and the field that was typed in keeps the focus."""
    tab = Tab(tmp_path, full_district())
    tab.show("demand", HOME, {})
    area, total = (tab.find("text_input", label) for label in ("Floor area (m²)", "Electricity (MWh)"))
    area.set_value("1000")
    tab.run()
    assert tab.find("text_input", area.label).id == area.id
    assert tab.find("text_input", total.label).id != total.id
    assert tab.find("text_input", total.label).value == "70"


def test_a_tariff_field_changes_all_selected_nodes_and_leaves_their_other_fields(tmp_path):
    scenario = update_nodes(full_district(), ["home"], exchange=["electricity"])
    tab = Tab(tmp_path, scenario)
    tab.show("district", Selection(("hub", "home", "bend")), {"node_tab": "Grid", "tariff:electricity": True})
    charge = tab.find("text_input", "Peak charge (€ per kW a year)")
    assert (charge.value, charge.placeholder) == ("", "Mixed")
    charge.set_value("5")
    tab.run()
    next(button for button in tab.app.button if button.label.startswith("Give all those")).click()
    tab.run()
    hub, home, bend = (node.tariffs.get("electricity") for node in tab.opened.scenario.nodes)
    assert hub == changed(scenario.nodes[0].tariffs["electricity"], peak_charge=5)
    assert (home, bend) == (schema.Tariff(peak_charge=5, periods=hub.periods), None)


def test_a_standard_network_brings_its_carrier_and_shows_its_source(tmp_path):
    tab = Tab(tmp_path, catalogue())
    tab.show("technologies", Selection(), {"section:Technologies": "Networks"})
    tab.find("selectbox", "Add a network for").set_value("cooling")
    tab.run()
    assert "cooling" in tab.opened.scenario.carriers
    assert tab.opened.scenario.networks["cooling"] == full_catalogue().networks["cooling"]
    assert any(f"Figures of {origin('networks', 'cooling').year}" in caption.value for caption in tab.app.caption)


def test_extra_days_can_be_taken_away_after_the_days_are_fixed(tmp_path):
    tab = Tab(tmp_path, set_typical_days(full_district(), 1))
    tab.show("demand", Selection(), {"section:Demand": "Typical days"})
    tab.find("button", "Keep these days fixed").click()
    tab.run()
    assert (len(set(tab.opened.scenario.tables.day_map)), tab.opened.scenario.time.extra_days) == (1, (20, 200))


def test_a_district_that_is_uploaded_edited_and_downloaded_loses_nothing(tmp_path):
    tab = Tab(tmp_path, unpack(pack(full_district())))
    tab.show("technologies", Selection(), {"section:Technologies": "Plants and stores", "open:technology": "chp"})
    tab.find("text_input", "Fixed cost (€)").set_value("250")
    tab.run()
    downloaded = unpack(pack(tab.workspace.load(tab.id)[0]))
    assert differences(full_district(), downloaded) == {"Converter.fixed_cost"}
    assert downloaded.technologies["chp"].fixed_cost == 250
