"""Green Button XML (NAESB ESPI), in which North American utilities give out readings, to a table."""

from xml.etree.ElementTree import Element

from domes_core.errors import refuse
from domes_core.reading.summer_time import moment
from domes_core.reading.table import Table
from domes_core.reading.xml_text import parse_xml

_UNITS = {"72": "Wh", "38": "W", "169": "therm", "132": "Btu", "31": "J", "42": "m3", "119": "ft3", "73": "varh"}
_RECEIVED = "19"
"""As `flowDirection`: from the customer to the grid."""


def read_green_button(data: bytes, name: str) -> Table:
    """A row for each reading. One without a reading type is in Wh, as the standard has it."""
    root = parse_xml(data, name)
    if root.find(".//IntervalReading") is None:
        problem = f"It is XML ({root.tag[:40]}), but not Green Button readings."
        raise refuse(
            name, problem, "Export the values as CSV or Excel, or open it in a spreadsheet and save it as .xlsx."
        )
    entries = root.findall(".//entry") or [root]
    types = {_links(entry, "self")[0]: kind for entry in entries if (kind := entry.find(".//ReadingType")) is not None}
    meters = {
        link: types[other]
        for entry in entries
        if entry.find(".//MeterReading") is not None
        for other in _links(entry, "related")
        if other in types
        for link in _links(entry, "related")
    }
    rows = []
    try:
        zone_s = int(root.findtext(".//LocalTimeParameters/tzOffset") or 0)
        zone = f"{'-' if zone_s < 0 else '+'}{abs(zone_s) // 3600:02}:{abs(zone_s) // 60 % 60:02}"
        for entry in entries:
            if not (readings := entry.findall(".//IntervalReading")):
                continue
            if (meter := _links(entry, "up")[0]) not in meters and len(types) > 1:
                raise refuse(name, "It does not say which of its reading types holds.", "Download one meter at a time.")
            kind = meters.get(meter, next(iter(types.values()), Element("")))
            code, scale = (
                (kind.findtext("uom") or "72").strip(),
                10.0 ** int(kind.findtext("powerOfTenMultiplier") or 0),
            )
            flow = "Received" if (kind.findtext("flowDirection") or "").strip() == _RECEIVED else "Delivered"
            for reading in readings:
                start = moment(int(reading.findtext("timePeriod/start") or "") + zone_s)
                value = repr(scale * float(reading.findtext("value") or "nan"))
                rows.append((f"{start:%Y-%m-%d %H:%M:%S}{zone}", flow, meter, value, _UNITS.get(code, f"code {code}")))
    except (ValueError, OverflowError):
        raise refuse(name, "A reading in it has no start or no number.", "Download it again.") from None
    header = ["start", "Flow", "Meter", "reading", "Unit"]
    columns = list(zip(*rows, strict=True))
    notes = ["It was read as Green Button XML."]
    return Table(
        name, header, list(columns), ["date", "text", "text", "number", "text"], range(1, len(rows) + 1), notes=notes
    )


def _links(entry: Element, relation: str) -> list[str]:
    return [link.get("href", "") for link in entry.findall("link") if link.get("rel") == relation] or [""]
