"""Places by name, from OpenStreetMap's Nominatim.

Its usage policy allows an application one request a second, over all its users. So the app asks, and not each browser:
one request at a time, each answer kept, and nothing for a while after a refusal.
"""

import json
import math
import os
import threading
import time
from functools import lru_cache
from typing import NamedTuple

import requests

from domes_core.importers.services import ServiceError, session, unreached

URL = "https://nominatim.openstreetmap.org/search"
GAP_S = 1.0
PAUSE_S = 60.0
PATIENCE_S = 6.0
"""The tab waits for the answer."""
_MOST_PLACES, _MOST_BYTES = 5, 1_000_000

_one_at_a_time = threading.Lock()
_next_at: dict[str, float] = {}


class Place(NamedTuple):
    name: str
    lat: float
    lon: float


def find_places(text: str, language: str = "") -> list[Place]:
    """The best matches first, named in `language`, such as de-AT, where they can be."""
    if not _one_at_a_time.acquire(timeout=PATIENCE_S):
        raise ServiceError("Place search is busy. Try again.")
    try:
        return _answer(os.environ.get("DOMES_PLACE_SEARCH_URL", URL), " ".join(text.casefold().split()), language)
    finally:
        _one_at_a_time.release()


@lru_cache(maxsize=1024)
def _answer(url: str, text: str, language: str) -> list[Place]:
    wait_s = _next_at.get(url, -math.inf) - time.monotonic()
    if wait_s > GAP_S:
        raise ServiceError(f"Place search asked for a pause. Try again in {math.ceil(wait_s)} s.")
    time.sleep(max(wait_s, 0))
    query = {"q": text, "format": "jsonv2", "limit": str(_MOST_PLACES), "accept-language": language or None}
    try:
        with session("place search") as web, web.get(url, params=query, timeout=PATIENCE_S, stream=True) as reply:
            body = b""
            for chunk in reply.iter_content(1 << 16):
                if len(body := body + chunk) > _MOST_BYTES:
                    break
    except requests.ReadTimeout:
        raise ServiceError("Place search did not answer in time.") from None
    except requests.RequestException as error:
        raise ServiceError("Place search {}. {}".format(*unreached(error))) from None
    finally:
        _next_at[url] = time.monotonic() + GAP_S
    if reply.status_code == 429:
        asked = reply.headers.get("Retry-After", "")
        pause_s = max(PAUSE_S, float(asked[:5]) if asked.isdecimal() else 0)
        _next_at[url] += pause_s
        raise ServiceError(f"Place search has had too many requests from this address. Try again in {pause_s:.0f} s.")
    if reply.status_code == 403:
        raise ServiceError("Place search refuses requests from this address.")
    if reply.status_code != 200:
        raise ServiceError(f"Place search answered with error {reply.status_code}.")
    try:
        places = [Place(str(one["display_name"]), float(one["lat"]), float(one["lon"])) for one in json.loads(body)]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise ServiceError("Place search sent no list of places. A proxy or a login page may be in the way.") from None
    return [place for place in places if abs(place.lat) <= 90 and abs(place.lon) <= 180][:_MOST_PLACES]
