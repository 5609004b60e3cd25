"""The buildings and streets of an area, from OpenStreetMap's Overpass API.

The public server is shared. So an import is one request that names DOMES, its area is limited, a reply is kept and not
asked for again, nothing is retried unasked, and after a refusal nothing is sent for half a minute.
"""

import math
import os
import threading
import time
from collections.abc import Sequence

import requests
import shapely

from domes_core.errors import ScenarioError, refuse
from domes_core.importers.maps.layers import Layer
from domes_core.importers.maps.osm import MARGIN_DEGREES, read_osm, within_area
from domes_core.importers.services import Cancellation, ServiceError, session, unreached
from domes_core.reading import limits
from domes_core.reading.xml_text import parse_xml
from domes_core.scenario.geometry import WGS84, Point

URL = "https://overpass-api.de/api/interpreter"
POLICY = (
    "The public Overpass server is a donated service, and its operators ask commercial users to go elsewhere. For paid"
    " work, import an .osm.pbf extract as a map file, or set DOMES_OVERPASS_URL to your own or a paid server."
)
MOST_KM2 = 10.0
PAUSE_S = 30.0
QUERY_S = 90
PATIENCE_S = QUERY_S + 30.0
"""The server may queue a request for 15 s before it runs."""
_NAME = "OpenStreetMap"
_OFFLINE = "Or import an extract of the area, as .osm.pbf or .osm."
_KEPT = 4

_one_at_a_time = threading.Lock()
_refused_at: dict[str, float] = {}
_answers: dict[tuple[str, str], list[Layer]] = {}


def server_url() -> str:
    return os.environ.get("DOMES_OVERPASS_URL", URL)


def outline(corners: Sequence[Point]) -> shapely.Polygon:
    """The area within these corners. Two are the opposite corners of a rectangle."""
    if not all(abs(lon) <= 180 and abs(lat) <= 85 for lon, lat in corners):
        raise refuse("Area", "A corner is not on the map.", "Give latitudes to 85 and longitudes to 180 degrees.")
    area = shapely.Polygon(corners) if len(corners) > 2 else shapely.MultiPoint(corners).envelope
    if not area.is_valid or not area.area:
        raise refuse("Area", "Its outline crosses itself or encloses nothing.", "Draw it again, corner by corner.")
    return area


def size_km2(area: shapely.Polygon) -> float:
    return abs(WGS84.geometry_area_perimeter(area)[0]) / 1e6


def fetch_area(corners: Sequence[Point], cancellation: Cancellation | None = None) -> list[Layer]:
    """The buildings whose middle is in the area, and the streets in and just around it."""
    area = outline(corners)
    if size_km2(area) > MOST_KM2:
        problem = f"It covers {size_km2(area):,.1f} km², and the shared server is asked for at most {MOST_KM2:g}."
        raise refuse("Area", problem, "Draw a smaller area, or import an OSM file.")
    around = area.buffer(MARGIN_DEGREES, join_style="mitre")
    within = " ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in around.exterior.coords[:-1])
    wanted = "".join(f'{what}(poly:"{within}");' for what in ("way[building]", "relation[building]", "way[highway]"))
    query = f"[out:xml][timeout:{QUERY_S}];({wanted});(._;>;);out body;"
    asked = (server_url(), query)
    with _one_at_a_time:
        if asked not in _answers:
            _answers[asked] = _answer(*asked, cancellation or Cancellation())
        whole = _answers[asked]
        for old in list(_answers)[:-_KEPT]:
            del _answers[old]
    layers = within_area(whole, area)
    return [layer.noting(POLICY) for layer in layers] if asked[0] == URL else layers


def _answer(url: str, query: str, cancellation: Cancellation) -> list[Layer]:
    body = b""
    try:
        if not cancellation.cancelled:  # While it waited for another's request.
            with session("one request for each import", cancellation) as web:
                body = _download(web, url, query)
    except ServiceError:
        if not cancellation.cancelled:
            raise
    if cancellation.cancelled:
        raise ServiceError("The request was cancelled.")
    try:
        root = parse_xml(body, _NAME)
    except ScenarioError:
        raise ServiceError(f"{_NAME}'s reply is cut short or is not map data. Try again.") from None
    if root.tag != "osm":
        raise ServiceError(f"The reply is not map data. A proxy or a login page may be in the way. {_OFFLINE}")
    if remark := (root.findtext("remark") or "").strip():
        raise ServiceError(f"{_NAME} sent only a part of the area ({remark[:200]}). Try again, or draw a smaller one.")
    return read_osm(root, _NAME)


def _download(web: requests.Session, url: str, query: str) -> bytes:
    started = time.monotonic()
    if (wait_s := _refused_at.get(url, -math.inf) + PAUSE_S - started) > 0:
        raise ServiceError(f"{_NAME}'s server asked for a pause. Try again in {math.ceil(wait_s)} s.")
    slow = f"{_NAME}'s server did not answer in time. Try again later, or draw a smaller area."
    try:
        reply = web.post(url, {"data": query}, timeout=(10, PATIENCE_S), stream=True)
    except requests.ReadTimeout:
        raise ServiceError(slow) from None
    except requests.RequestException as error:
        problem, mend = unreached(error)
        raise ServiceError(f"{_NAME} {problem}. {mend} {_OFFLINE}") from None
    with reply:
        if reply.status_code in (403, 406):
            _refused_at[url] = time.monotonic()
            raise ServiceError(
                f"{_NAME}'s server refuses this program or this address (error {reply.status_code}), and trying again"
                " will not help. Import an .osm.pbf extract of the area, or set DOMES_OVERPASS_URL to another server."
            )
        if reply.status_code in (429, 504):
            _refused_at[url] = time.monotonic()
            why = "has had too many requests from this address" if reply.status_code == 429 else "is too busy"
            raise ServiceError(f"{_NAME}'s server {why}. Try again in {PAUSE_S:.0f} s.")
        if reply.status_code != 200:
            raise ServiceError(f"{_NAME}'s server answered with error {reply.status_code}. Try later. {_OFFLINE}")
        body = bytearray()
        try:
            for chunk in reply.iter_content(1 << 16):
                body += chunk
                if len(body) > limits.REPLY_BYTES:
                    raise ServiceError(f"{_NAME}'s reply is too large. Draw a smaller area.")
                if time.monotonic() - started > 2 * PATIENCE_S:
                    raise ServiceError(slow)
        except requests.RequestException:
            raise ServiceError(f"{_NAME}'s reply is cut short. Try again.") from None
    return bytes(body)
