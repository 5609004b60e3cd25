"""The formats in which a plan can be handed over. Each one's libraries load only when it is asked for."""

import os
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from domes_core.errors import Fault, ScenarioError
from domes_core.results.audit import audit
from domes_core.results.plan import Plan
from domes_core.scenario.files.load_save import write_atomically


class Format(NamedTuple):
    words: str
    media_type: str
    module: str
    function: str


FORMATS = {
    ".html": Format("Report, to read or print", "text/html", "report", "report"),
    ".xlsx": Format(
        "Excel workbook", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "workbook", "workbook"
    ),
    ".gpkg": Format("GeoPackage, for QGIS", "application/geopackage+sqlite3", "geo", "geopackage"),
    ".geojson": Format("GeoJSON", "application/geo+json", "geo", "geojson"),
    ".nc": Format("NetCDF, hour by hour", "application/x-netcdf", "arrays", "netcdf"),
}
MAPS = (".gpkg", ".geojson")


def suffix_of(path: str | os.PathLike[str]) -> str:
    """The ending of a file's name, if it is that of a format."""
    if (suffix := Path(path).suffix.lower()) not in FORMATS:
        mend = f"End it with one of {', '.join(FORMATS)}."
        raise ScenarioError([Fault(os.fspath(path), "The file's name does not say which format to write.", mend)])
    return suffix


def contents(plan: Plan, suffix: str, studies: Iterable[object] = (), language: str = "en") -> bytes:
    """Audit the plan, and give the file."""
    from domes_core.exports.studies import extras

    audit(plan)
    form = FORMATS[suffix]
    write = getattr(import_module(f"domes_core.exports.{form.module}"), form.function)
    if suffix == ".html":
        return write(plan, extras(plan, studies), language)
    return write(plan) if suffix == ".nc" else write(plan, extras(plan, studies))


def export(plan: Plan, path: str | os.PathLike[str], *, studies: Iterable[object] = (), language: str = "en") -> None:
    """Audit the plan and write one file. Its ending picks the format: .html, .xlsx, .gpkg, .geojson or .nc.

    The report and the workbook gain a section for each of the `studies`: a full-year check, a sweep, a comparison of
    futures or one of the paper's studies. A bill of quantities among them replaces the one that the scenario gives,
    and so does a business case. Variants go on the report's second page. The report's `language` is "en" or "de".
    """
    suffix = suffix_of(path)
    if Path(path).is_dir():
        raise ScenarioError([Fault(os.fspath(path), "This is a folder.", "Give the name of a file.")])
    write_atomically(Path(path), contents(plan, suffix, studies, language))
