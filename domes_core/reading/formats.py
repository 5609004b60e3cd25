"""Formats that DOMES does not read, known by their first bytes or their names, so that a refusal can name them."""

import re

from domes_core.errors import ScenarioError, refuse

_FOR_MAPS = "Open it in QGIS, and export the layer as a GeoPackage or GeoJSON."
_FOR_TABLES = "Export the values as CSV or Excel, or open it in a spreadsheet and save it as .xlsx."
_FORMATS: tuple[tuple[str, bytes | None, tuple[str, ...], str], ...] = (
    ("a DXF drawing", rb"\s*(?:999\s*\n[^\n]*\n\s*)*0\s*\nSECTION|AutoCAD Binary DXF", (".dxf",), _FOR_MAPS),
    ("a DWG drawing", rb"AC10\d\d\0", (".dwg",), f"Save it as DXF. {_FOR_MAPS}"),
    ("a MapInfo file", rb"(?i)\s*(?:!table|version \d+\s+charset)", (".mif", ".mid", ".map"), _FOR_MAPS),
    ("an Esri File Geodatabase", None, (".gdbtable", ".gdbtablx", ".gdbindexes"), _FOR_MAPS),
    ("Esri JSON", rb'(?s)\s*\{.*"(?:geometryType"\s*:\s*"esri|spatialReference"\s*:\s*\{\s*"wkid)', (), _FOR_MAPS),
    ("TopoJSON", rb'(?s)\s*\{.*"type"\s*:\s*"Topology"', (), _FOR_MAPS),
    ("CityJSON", rb'(?s)\s*\{.*"type"\s*:\s*"CityJSON"', (), "Download the same tile as CityGML."),
    ("FlatGeobuf", rb"fgb\x03", (".fgb",), _FOR_MAPS),
    ("a Parquet file", rb"PAR1\x15", (".parquet",), f"Save a table as CSV. For a map: {_FOR_MAPS}"),
    ("an IFC model", rb"ISO-10303-21", (".ifc",), "Export the buildings' outlines from it as a map file."),
    ("a TIFF raster", rb"II\*\0|MM\0\*", (".tif", ".tiff"), "Give the buildings as points or footprints."),
    ("a NetCDF or HDF5 file", rb"CDF[\x01\x02]|\x89HDF", (), "Export the values for one place as CSV."),
    ("a PDF document", rb"%PDF-", (), "Ask for the same data as CSV or Excel, or as a map file."),
    ("an EDIFACT message, such as MSCONS", rb"UNA:\+|UNB\+UNO", (), "Ask the meter's operator for CSV or Excel."),
    ("a web page (HTML)", rb"(?i)\s*<(?:!doctype html|html|table)", (), _FOR_TABLES),
)


def other_format(data: bytes, name: str) -> ScenarioError | None:
    """The refusal of a file in one of them."""
    head = data[:2000].removeprefix(b"\xef\xbb\xbf")
    found = [known for known in _FORMATS if known[1] and re.match(known[1], head)]
    found += [known for known in _FORMATS if name.lower().endswith(known[2]) and not (known[1] and _is_ours(head))]
    return refuse(name, f"It is {found[0][0]}, which DOMES does not read.", found[0][3]) if found else None


def _is_ours(head: bytes) -> bool:
    """A file that only has another format's name."""
    return head.lstrip().startswith((b"{", b"<", b"PK", b"SQLite"))
