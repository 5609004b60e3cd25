"""A typical weather year for a place, fetched from the European Commission's PVGIS."""

import json
import os
import time

from domes_core.errors import ScenarioError, refuse
from domes_core.importers.series.weather import WeatherYear, read_weather
from domes_core.reading import limits

URL = "https://re.jrc.ec.europa.eu/api/v5_3"
_BUSY = {429: "has had too many requests from this address", 529: "is overloaded"}
_OTHERWISE = "Try again later, or upload a weather file."


def fetch_weather(
    lon: float, lat: float, *, timeout_s: float = 60, pauses_s: tuple[float, ...] = (2, 5)
) -> WeatherYear:
    """A busy service is asked again after each of `pauses_s`. `DOMES_PVGIS_URL` names another server."""
    import requests

    from domes_core.importers.services import session, unreached

    url = f"{os.environ.get('DOMES_PVGIS_URL', URL).rstrip('/')}/tmy"
    query = {"lat": f"{lat:.3f}", "lon": f"{lon:.3f}", "outputformat": "json"}
    for pause_s in (*pauses_s, None):
        try:
            with session("a weather year") as web, web.get(url, params=query, timeout=timeout_s, stream=True) as reply:
                body = bytearray()
                for chunk in reply.iter_content(1 << 16):
                    body += chunk
                    limits.check_size("PVGIS's answer", len(body), limits.REPLY_BYTES, _OTHERWISE)
        except requests.Timeout:
            raise refuse("PVGIS", f"It did not answer within {timeout_s:g} seconds.", _OTHERWISE) from None
        except requests.exceptions.ChunkedEncodingError:
            raise refuse("PVGIS", "Its answer was cut short.", _OTHERWISE) from None
        except requests.RequestException as error:
            problem, mend = unreached(error)
            raise refuse("PVGIS", f"It {problem}.", f"{mend} Or upload a weather file.") from None
        if reply.status_code not in _BUSY or pause_s is None:
            break
        asked = reply.headers.get("Retry-After", "0")
        if not asked.isdecimal() or int(asked) > 15:
            break
        time.sleep(max(pause_s, int(asked)))
    if reply.status_code in _BUSY:
        raise refuse("PVGIS", f"It {_BUSY[reply.status_code]}.", _OTHERWISE)
    if reply.status_code != 200:
        try:
            said = str(json.loads(body)["message"])[:300].rstrip(".")
        except (ValueError, LookupError, TypeError, RecursionError):
            raise refuse("PVGIS", f"It answered with the error {reply.status_code}.", _OTHERWISE) from None
        mend = "Check where the district is, or upload a weather file." if reply.status_code < 500 else _OTHERWISE
        raise refuse("PVGIS", f"For {lat:.3f} N, {lon:.3f} E it answered: {said}.", mend)
    try:
        return read_weather(bytes(body), f"PVGIS at {lat:.3f} N, {lon:.3f} E")
    except ScenarioError as error:
        raise refuse("PVGIS", f"Its answer is not a year of weather. {error.faults[0].problem}", _OTHERWISE) from None
