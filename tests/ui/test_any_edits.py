"""The edits of every page, in any order."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as some

from domes_core.errors import ScenarioError
from domes_core.importers import suggestions
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.columns import BUILDING_TYPE_NAMES, PROFILES
from domes_core.scenario.edits import catalogue_edits, drawing, node_edits, series_edits, tariff_edits
from domes_core.scenario.edits.catalogue import catalogue
from domes_core.scenario.files.load_save import pack, unpack
from domes_core.scenario.schema import Carrier, Converter, Network, Period
from domes_core.ui.technologies import sites_panel
from domes_core.workspace.districts import Workspace
from domes_core.workspace.open_district import OpenDistrict
from tests.full_district import HOSTILE, full_district
from tests.scenario.edits.test_node_edits import AMOUNTS, POINTS

STANDARD = catalogue()
NAMES = some.text(max_size=6) | some.sampled_from(["no", "1e3", "007", "a;b", "a,b", "heat", "load", "chp", HOSTILE])
YEARS = some.builds(lambda low: np.resize([low, 1 / 3, 2.0], 8760), some.floats(0, 1))


def edit(function, **arguments):
    return function, arguments


def any_edit(data, scenario):
    carrier = some.sampled_from(list(scenario.carriers))
    choices = [
        edit(drawing.place_node, role=some.just("building"), point=POINTS),
        edit(catalogue_edits.add_carrier, name=NAMES, carrier=some.builds(Carrier, import_price=AMOUNTS)),
        edit(catalogue_edits.rename_carrier, old=carrier, new=NAMES),
        edit(catalogue_edits.remove_carrier, name=carrier),
        edit(catalogue_edits.add_network, carrier=carrier, like=some.just(Network(lifetime_years=30))),
        edit(catalogue_edits.remove_network, carrier=carrier),
        edit(series_edits.set_typical_days, count=some.none() | some.integers(1, 365)),
        edit(series_edits.set_day_map, day_map=some.integers(1, 365).map(lambda day: [day] * 365)),
        edit(
            catalogue_edits.add_technology,
            name=NAMES,
            technology=some.sampled_from(list(STANDARD.technologies.values())),
            carriers=some.just(STANDARD.carriers),
        ),
    ]
    node = some.sampled_from([node.id for node in scenario.nodes])
    ids = some.lists(node, min_size=1, max_size=2, unique=True)
    choices += [
        edit(node_edits.change_id, old=node, new=NAMES),
        edit(tariff_edits.set_tariff, carrier=carrier, ids=some.none() | ids, import_price=some.none() | AMOUNTS),
        edit(tariff_edits.add_period, carrier=carrier, ids=some.none() | ids, period=some.just(Period(to_hour=6))),
        edit(tariff_edits.remove_period, carrier=carrier, ids=some.none() | ids, position=some.just(0)),
        edit(suggestions.set_type, ids=ids, kind=some.sampled_from(BUILDING_TYPE_NAMES)),
        edit(suggestions.set_profile, ids=ids, carrier=carrier, profile=some.sampled_from(PROFILES)),
        edit(suggestions.set_floor_area, ids=ids, area_m2=some.none() | AMOUNTS),
        edit(suggestions.estimate_demand, ids=ids),
        edit(suggestions.allow_usual, ids=ids),
        edit(series_edits.set_annual, ids=ids, carrier=carrier, annual_mwh=some.none() | AMOUNTS),
        edit(series_edits.mark_estimated, ids=ids, carrier=carrier, estimated=some.booleans()),
        edit(series_edits.set_demand, ids=ids, carrier=carrier, demand=some.just(lambda _: None)),
        edit(series_edits.use_meter, ids=ids, carrier=carrier, name=NAMES, kw=YEARS),
    ]
    if scenario.tables.columns:
        column = some.sampled_from(list(scenario.tables.columns))
        choices += [
            edit(series_edits.rename_column, old=column, new=NAMES),
            edit(series_edits.remove_column, name=column),
            edit(series_edits.put_columns, columns=some.dictionaries(column, YEARS, max_size=1)),
            edit(series_edits.use_series, ids=ids, carrier=carrier, column=column),
        ]
    if scenario.technologies:
        name = some.sampled_from(list(scenario.technologies))
        cells = some.dictionaries(some.tuples(node, name), some.none() | AMOUNTS, max_size=3)
        choices += [
            edit(catalogue_edits.rename_technology, old=name, new=NAMES),
            edit(catalogue_edits.remove_technology, name=name),
            edit(catalogue_edits.update, group=some.just("technologies"), name=name, cost_per_size=AMOUNTS),
            edit(suggestions.allow, ids=ids, name=name),
            edit(sites_panel.set_cells, attribute=some.sampled_from(["max_size", "existing_size"]), cells=cells),
        ]
    for key, plant in scenario.technologies.items():
        if isinstance(plant, Converter):
            name, made = some.just(key), some.sampled_from(list(plant.outputs))
            source = some.sampled_from(plant.inputs)
            choices += [
                edit(catalogue_edits.set_inputs, name=name, inputs=some.lists(carrier, max_size=2)),
                edit(catalogue_edits.set_output, name=name, carrier=carrier, offset_kw=AMOUNTS),
                edit(catalogue_edits.set_slope, name=name, carrier=made, source=source, slope=AMOUNTS),
                edit(catalogue_edits.move_output, name=name, old=made, new=some.none() | carrier),
                edit(catalogue_edits.set_reference, carrier=made, technology=name),
            ]
    function, arguments = choices[data.draw(some.integers(0, 10_000)) % len(choices)]
    return partial(function, **{name: data.draw(values, name) for name, values in arguments.items()})


@settings(max_examples=20, deadline=None, derandomize=True, database=None)
@given(some.data())
def test_any_edits_leave_no_loose_name_and_reload_equal_and_undo_restores_each_step(data):
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder))
        opened = OpenDistrict(workspace, workspace.create(full_district()))
        steps = [opened.scenario]
        for _ in range(12):
            try:
                opened.apply(any_edit(data, opened.scenario))
            except ScenarioError:
                assert opened.scenario == steps[-1]
            if opened.scenario != steps[-1]:
                steps.append(opened.scenario)
            assert workspace.load(opened.id)[0] == opened.scenario
            loose = ("There is no carrier", "There is no technology", "There is no network", "no column", "is not")
            assert [f for f in find_faults(opened.scenario) if any(words in f.problem for words in loose)] == []
        assert unpack(pack(opened.scenario)) == opened.scenario
        for step in reversed(steps[:-1]):
            opened.undo()
            assert workspace.load(opened.id)[0] == opened.scenario == step
        assert opened.scenario == full_district()
