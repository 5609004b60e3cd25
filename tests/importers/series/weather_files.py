"""One year of weather to write in several formats, and a stand-in for PVGIS on loopback."""

import datetime as dt
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np

from domes_core.timeseries.weather import air_temperature_c, irradiance_w_m2, typical_weather

LON, LAT = 11.88, 45.4
AIR_C = air_temperature_c(typical_weather(LON, LAT)).round(1)
SUN = irradiance_w_m2(typical_weather(LON, LAT)).round()
"""Both on UTC+1."""


def hours(utc_offset_h, mixed=False):
    """Each hour's start on that clock, temperature and irradiance. `mixed` gives each month its own year."""
    times = (dt.datetime(2023, 1, 1) + dt.timedelta(hours=hour) for hour in range(8760))
    times = (time.replace(year=2006 + 5 * time.month % 12) if mixed else time for time in times)
    return zip(times, *(np.roll(values, utc_offset_h - 1).tolist() for values in (AIR_C, SUN)), strict=True)


def pvgis_json():
    rows = [{"time(UTC)": f"{t:%Y%m%d:%H%M}", "T2m": air, "G(h)": sun} for t, air, sun in hours(0, mixed=True)]
    location = {"latitude": LAT, "longitude": LON, "irradiance_time_offset": 0.5}
    return json.dumps({"inputs": {"location": location}, "outputs": {"tmy_hourly": rows}})


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        reply = self.server.replies.pop(0)
        if reply is None:
            self.server.closing.wait()
        elif reply != "hang up":
            status, text, *length = reply
            self.send_response(status)
            self.send_header("Content-Length", str(length[0] if length else len(text)))
            self.end_headers()
            self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


@contextmanager
def pvgis_server(replies):
    """Each reply is a status, a text and perhaps a false length; None for silence; or "hang up"."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.replies, server.asked, server.closing = replies, [], threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}/api"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
