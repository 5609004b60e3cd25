"""An office's own catalogue. Its file is a scenario without nodes, so any district's file serves as one too."""

from pathlib import Path

from domes_core.errors import ScenarioError, refuse
from domes_core.scenario.catalogues.standard import Catalogue, standard, titles
from domes_core.scenario.checks.references import find_faults
from domes_core.scenario.columns import WEATHER_COLUMNS, used_columns
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Node, Scenario, Tables, Time

DESCRIPTION = "Costs and prices are those of the catalogue {}."
_PROBE = Node(id="probe", lon=0, lat=0)


def without_district(scenario: Scenario, name: str) -> Scenario:
    """Its carriers, technologies, networks and terms, with the series that they name, but nothing of the place."""
    name = " ".join(name.split())
    name += " (own)" * (name in titles())
    place = {"nodes": (), "streets": (), "weather": None, "co2_cap_t": None, "series": None}
    bare = scenario.model_copy(update=place | {"time": Time(whole_year=scenario.time.whole_year)})
    named = set(used_columns(bare)) - set(WEATHER_COLUMNS)
    tables = Tables({column: values for column, values in scenario.tables.columns.items() if column in named})
    words = {"name": name, "catalogue": name, "description": DESCRIPTION.format(name)}
    return bare.model_copy(update=words | {"tables": tables})


def own_catalogue(scenario: Scenario) -> Catalogue:
    if not scenario.technologies:
        raise refuse("Catalogue", "It has no technologies.", "Save one from a district that has some.")
    contents = without_district(scenario, scenario.name)
    found = find_faults(contents.model_copy(update={"nodes": (_PROBE,)}))
    if faults := [fault for fault in found if not any(column in fault.problem for column in WEATHER_COLUMNS)]:
        raise ScenarioError(faults)
    return Catalogue(contents.name, contents, contents, {})


def named_or_read(name_or_file: str) -> Catalogue:
    path = Path(name_or_file)
    if name_or_file.lower() not in titles() and (path.suffix or path.is_file()):
        return own_catalogue(read_draft(path))
    return standard(name_or_file.lower())
