"""The aerial background that an office sets. DOMES has none of its own, since imagery comes under its owner's terms."""

import html
import os
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from domes_core.errors import refuse

_OF_EACH_TILE = {"service", "request", "bbox", "width", "height", "crs", "srs"}
"""What Leaflet puts into a WMS request itself."""


def source() -> dict[str, Any] | None:
    """Its address, its credit as HTML, and for a WMS the parameters. None if none is set."""
    if not (url := os.environ.get("DOMES_AERIAL_URL", "").strip()):
        return None
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme in ("http", "https") and parts.hostname:
        credit = html.escape(os.environ.get("DOMES_AERIAL_CREDIT", "").strip() or f"Imagery from {parts.hostname}")
        if "{z}" in url and "{x}" in url and ("{y}" in url or "{-y}" in url):
            return {"url": url, "attribution": credit}
        given = parse_qsl(parts.query)
        known = {key.lower(): value for key, value in given if key.lower() in ("layers", "styles", "format", "version")}
        if "layers" in known:
            own = {key: value for key, value in given if key.lower() not in known.keys() | _OF_EACH_TILE}
            wms = {"version": "1.3.0", "format": "image/jpeg", **known, **own}
            return {"url": parts._replace(query="", fragment="").geturl(), "attribution": credit, "wms": wms}
    mend = "Give tiles with {z}, {x} and {y}, or a WMS with LAYERS=, from http:// or https:// on."
    raise refuse("DOMES_AERIAL_URL", "It is no address of an aerial background.", mend)
