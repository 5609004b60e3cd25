"""`domes import` and `domes workbook`. Heavy modules load only once a command runs."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from domes_core.commands.series import with_flag
from domes_core.errors import UnclearError, refuse

if TYPE_CHECKING:
    from domes_core.importers.maps.attributes import Column
    from domes_core.importers.maps.layers import Layer
    from domes_core.scenario.schema import Scenario


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def import_(
    out: Annotated[Path, _option("SCENARIO", "The scenario to write: a .yaml or .zip file.")],
    buildings: Annotated[Path | None, _option("FILE", "Footprints, points or a table of nodes; or a folder.")] = None,
    streets: Annotated[Path | None, _option("FILE", "Lines or a table of pipes. Default: in --buildings.")] = None,
    plants: Annotated[Path | None, _option("FILE", "Plant sites. Default: in --buildings, or assumed.")] = None,
    weather: Annotated[Path | None, _option("FILE", "A weather year. Default: a synthetic one.")] = None,
    area: Annotated[
        str | None, _option("LAT,LON,...", "Two corners or more, to fetch from OpenStreetMap or cut from a .pbf.")
    ] = None,
    workbook: Annotated[Path | None, _option("FILE", "An edited workbook, from `domes workbook`.")] = None,
    into: Annotated[Path | None, _option("SCENARIO", "The scenario that the workbook came from.")] = None,
    buildings_layer: Annotated[str | None, _option("NAME", "The layer of the buildings.")] = None,
    streets_layer: Annotated[str | None, _option("NAME", "The layer of the streets.")] = None,
    plants_layer: Annotated[str | None, _option("NAME", "The layer of the plant sites.")] = None,
    crs: Annotated[str | None, _option("CODE", "For files that state none, such as EPSG:25832.", "--crs")] = None,
    origin: Annotated[str | None, _option("LAT,LON", "For files in local metres: where x 0, y 0 is.")] = None,
    column: Annotated[
        list[str] | None,
        _option("FIELD=NAME[:UNIT]", "Correct a guess, such as heat=QH:kWh. FIELD= reads none. Repeat as needed."),
    ] = None,
    floors: Annotated[float | None, _option("N", "Floors of the buildings that give none.")] = None,
    gap_m: Annotated[float, _option("M", "Close gaps between streets up to this wide. Default: 2.")] = 2.0,
    heat_only: Annotated[bool, typer.Option("--heat-only", help="Do not estimate electricity demand.")] = False,
    name: Annotated[str | None, _option("TEXT", "The district's name. Default: that of --out.")] = None,
    credit: Annotated[str, _option("TEXT", "The data's source and terms, for the description.")] = "",
    table: Annotated[list[Path] | None, _option("FILE", "More columns, joined to the buildings by their ids.")] = None,
    decimal: Annotated[str | None, _option("MARK", "The decimal mark, where numbers leave it open: . or ,")] = None,
    overlaps: Annotated[str | None, _option("HOW", "Demands of shapes on one another: add, or largest.")] = None,
    doubtful: Annotated[str | None, _option("HOW", "For absurd figures: estimate, or keep.")] = None,
    temperature: Annotated[str | None, _option("NAME", "The weather's column of air temperature, or none.")] = None,
    irradiance: Annotated[str | None, _option("NAME", "The weather's column of irradiance, or none.")] = None,
    catalogue: Annotated[
        str | None, _option("NAME_OR_FILE", "germany, denmark, europe, paper or a file. Default: by where it lies.")
    ] = None,
) -> None:
    """Make a scenario from map files, from OpenStreetMap, or from an edited workbook."""
    from domes_core.importers.maps.building_rows import Answers
    from domes_core.importers.maps.district import Choices, import_district
    from domes_core.scenario.catalogues.own import named_or_read

    if sum(source is not None for source in (buildings or area, workbook)) != 1:
        raise refuse("Import", "It needs exactly one source.", "Give --buildings, --area or --workbook.")
    if (workbook is None) != (into is None):
        raise refuse("Import", "--workbook and --into go together.", "Give the workbook and the scenario it came from.")
    if out.is_dir() or out.suffix.lower() not in (".yaml", ".yml", ".zip"):
        raise refuse("Scenario (--out)", f"'{out}' is not a scenario's file name.", "End it with .yaml or .zip.")
    if workbook and catalogue is not None:
        raise refuse("Catalogue (--catalogue)", "A workbook keeps the costs of its scenario.", "Leave it out.")
    add_weather = _weather(weather, temperature, irradiance) if weather else None
    if workbook and into:
        from domes_core.importers.following import with_sizes_following
        from domes_core.importers.workbook.read import read_workbook
        from domes_core.scenario.files.load_save import read_draft

        scenario, lines = read_workbook(_bytes(workbook), workbook.name, before := read_draft(into))
        _save(with_sizes_following(before, add_weather(scenario) if add_weather else scenario), out, lines)
        return
    choices = Choices(
        name or out.stem,
        crs,
        _corners(origin, "Place (--origin)", several=False)[0] if origin else None,
        dict(map(_column, column or ())),
        gap_m,
        floors,
        not heat_only,
        credit,
        Answers(decimal, overlaps, doubtful),
        None if catalogue is None else named_or_read(catalogue),
    )
    layers = _layers(
        _main(buildings, area, table or []), buildings, streets, plants, (buildings_layer, streets_layer, plants_layer)
    )
    try:
        imported = import_district(*layers, choices, add_weather)
    except UnclearError as question:
        flag, _, key = question.option.partition(":")
        example = next(iter(question.choices))
        if flag == "unit":
            example = example.rpartition(":")[0] + ":UNIT"
        raise with_flag(question, *(("column", f"{key}={example}") if key else (flag, example))) from None
    said = [*(f"Note: {note}" for note in imported.notes), *(f"Warning: {text}" for text in imported.warnings)]
    if imported.cut_off:
        said.append(f"Cut off: {', '.join(imported.cut_off[:30])}{', ...' if len(imported.cut_off) > 30 else ''}")
    _save(imported.scenario, out, [*imported.summary(), *said])


def workbook(
    scenario: Annotated[Path, typer.Argument(metavar="SCENARIO", help="A YAML or zip file.")],
    out: Annotated[Path, _option("FILE", "The .xlsx file to write.")],
) -> None:
    """Write a scenario's buildings, streets and technologies to Excel. `domes import --workbook` reads them back."""
    from domes_core.importers.workbook.write import write_workbook
    from domes_core.scenario.files.load_save import read_draft, write_atomically

    if out.suffix.lower() != ".xlsx":
        raise refuse("Workbook (--out)", f"'{out}' is not a workbook's file name.", "End it with .xlsx.")
    write_atomically(out, write_workbook(read_draft(scenario)))
    print(f"Wrote {out}.")


def _save(scenario: Scenario, out: Path, lines: list[str]) -> None:
    from domes_core.scenario.files.load_save import save_scenario

    save_scenario(scenario, out)
    for line in (*lines, f"Wrote {out}."):
        print("".join(letter if letter.isprintable() else " " for letter in line))


def _bytes(path: Path) -> bytes:
    from domes_core.reading.archives import read_file

    if not path.is_file():
        raise refuse(str(path), "There is no such file.", "Check its path.")
    return read_file(path, str(path))


def _weather(path: Path, temperature: str | None, irradiance: str | None) -> Any:
    from domes_core.importers.series.weather import read_weather, with_weather

    try:
        weather = read_weather(_bytes(path), path.name, temperature=temperature, irradiance=irradiance)
    except UnclearError as question:
        if question.option not in ("temperature", "irradiance"):
            raise
        raise with_flag(question, question.option, next(iter(question.choices))) from None
    for warning in weather.warnings:
        print(f"Warning: {warning}")
    return lambda scenario: with_weather(scenario, weather)


def _main(source: Path | None, area: str | None, tables: list[Path]) -> list[Layer]:
    """The layers of the buildings' file, or of OpenStreetMap."""
    from domes_core.importers.maps.map_files import read_path
    from domes_core.importers.maps.osm import within_area
    from domes_core.importers.maps.overpass import fetch_area, outline

    corners = _corners(area, "Area (--area)", several=True) if area is not None else []
    if source is None:
        if tables:
            raise refuse("Table (--table)", "It needs a file of buildings.", "Give --buildings, or leave it out.")
        return fetch_area(corners)
    if not corners:
        return read_path(source, None, tables)
    if source.suffix.lower() not in (".pbf", ".osm"):
        raise refuse("Import", "It needs exactly one source.", "--area cuts only an .osm or .osm.pbf file.")
    return within_area(read_path(source, outline(corners), tables), outline(corners))


def _layers(
    main: list[Layer],
    source: Path | None,
    streets: Path | None,
    plants: Path | None,
    names: tuple[str | None, str | None, str | None],
) -> tuple[Layer, Layer | None, Layer | None]:
    from domes_core.importers.maps.layers import candidates, likely, pick
    from domes_core.importers.maps.map_files import read_path

    found = pick(main, "buildings", names[0])
    rest = [layer for layer in main if layer is not found]
    lines = sites = None
    if streets or names[1] or candidates(rest, "streets"):
        lines = pick(read_path(streets) if streets and streets != source else main, "streets", names[1])
    if plants or names[2] or likely(rest, "plants", by_name_only=True):
        sites = pick(read_path(plants) if plants and plants != source else rest or main, "plants", names[2])
    return found, lines, sites


def _corners(text: str, place: str, *, several: bool) -> list[tuple[float, float]]:
    """Latitudes and longitudes in turn, as (longitude, latitude)."""
    try:
        values = [float(part) for part in re.split(r"[,;\s]+", text.strip())]
    except ValueError:
        values = []
    if len(values) % 2 or (len(values) < 4 if several else len(values) != 2):
        example = "48.135,10.068,48.137,10.071" if several else "50.88,4.70"
        raise refuse(place, f"'{text}' cannot be read.", f"Give latitude, then longitude, as in {example}.")
    return list(zip(values[1::2], values[::2], strict=True))


def _column(text: str) -> tuple[str, Column | None]:
    from domes_core.importers.maps.attributes import FIELDS, stated_column

    key, equals, name = (part.strip() for part in text.partition("="))
    if not equals:
        mend = f"Write FIELD=NAME, where FIELD is one of {', '.join(FIELDS)}."
        raise refuse("Column (--column)", f"'{text}' cannot be read.", mend)
    return key, stated_column(name)
