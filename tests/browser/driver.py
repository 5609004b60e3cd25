"""Starts the app and uses it as a planner does. The browser tests and the editor's benchmark share it."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import TimeoutError as BrowserTimeoutError
from playwright.sync_api import expect, sync_playwright

from domes_core.jobs import runs
from domes_core.workspace.districts import Workspace

ROOT = Path(__file__).resolve().parents[2]
LOOPBACK = {"127.0.0.1", "localhost", "::1"}
PATIENCE_S = float(os.environ.get("DOMES_TEST_PATIENCE_S", 90))
"""Only a failing test waits this long. It allows for a second test that keeps every core busy."""


_NO_GPU = ["--disable-gpu", "--disable-software-rasterizer"]
"""Else a machine without one imitates it, which is slower than plain drawing."""
_ONLY_LOOPBACK = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"]


@contextmanager
def chromium(profile=None):
    """A browser, or None if there is none.

    With a folder for its `profile`, it is one context that keeps the scripts that it has loaded and compiled. That
    can reach no host but loopback without a route, which would turn its cache off.
    """
    expect.set_options(timeout=PATIENCE_S * 1000)
    with sync_playwright() as playwright:
        names = ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
        path = next(filter(None, map(shutil.which, names)), None)
        if not (path and profile):
            yield path and playwright.chromium.launch(executable_path=path)
            return
        options = {"args": _NO_GPU + _ONLY_LOOPBACK, "viewport": {"width": 1366, "height": 768}}
        with playwright.chromium.launch_persistent_context(profile, executable_path=path, **options) as context:
            yield context


def watch(context):
    """Abort every request that leaves loopback. Returns the lists of `listen`."""
    context.route(lambda url: urlsplit(url).hostname not in LOOPBACK, lambda route: route.abort())
    return listen(context)


def listen(context):
    """Returns the lists that gather the requests for anything but loopback, and the pages' errors."""
    outside, errors = [], []

    def note(request):
        if urlsplit(request.url).hostname not in {None, *LOOPBACK}:
            outside.append(request.url)

    def dismiss(dialog):
        errors.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    context.set_default_timeout(PATIENCE_S * 1000)
    context.on("request", note)
    context.on("weberror", lambda error: errors.append(error.error.stack or str(error.error)))
    context.on("dialog", dismiss)
    return outside, errors


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    """The app on loopback, with a workspace of its own."""

    patience_s = PATIENCE_S

    def __init__(self, folder, *, command=None, **environment):
        self.command = command or [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")]
        self.folder = Path(folder)
        self.workspace = Workspace(self.folder / "workspace")
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = environment

    def __enter__(self):
        environment = {
            "DOMES_WORKSPACE": str(self.workspace.root),
            "DOMES_YEAR_CHECK": "on request",
            "STREAMLIT_SERVER_ADDRESS": "127.0.0.1",
            "STREAMLIT_SERVER_PORT": str(self.port),
            "STREAMLIT_SERVER_HEADLESS": "true",
        }
        with (self.folder / "server.log").open("ab") as log:
            self.process = subprocess.Popen(
                self.command,
                cwd=self.folder,
                env=os.environ | environment | self.environment,
                stdout=log,
                stderr=log,
            )
        deadline = time.monotonic() + self.patience_s
        while time.monotonic() < deadline and self.process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            time.sleep(0.02)
        self.process.kill()
        raise RuntimeError((self.folder / "server.log").read_text())

    def __exit__(self, *_):
        self.end_runs()
        self.process.kill()
        self.process.wait()

    def end_runs(self):
        for folder in self.workspace.root.glob("districts/*"):
            for run in runs.runs_of(self.workspace, folder.name):
                run.cancel()
                deadline = time.monotonic() + PATIENCE_S
                while run.status().active and time.monotonic() < deadline:
                    time.sleep(0.1)

    def clear(self):
        self.end_runs()
        shutil.rmtree(self.workspace.root, ignore_errors=True)
        self.workspace = Workspace(self.workspace.root)


class App:
    """One tab. Places on the map are pixels from the map's top left corner."""

    def __init__(self, page, server):
        self.page = page
        self.server = server

    def open(self, scenario=None):
        query = f"/?district={self.server.workspace.create(scenario)}" if scenario else ""
        self.page.goto(self.server.url + query)
        self.settle()
        return self

    def go(self, title):
        self.page.get_by_role("link", name=title, exact=True).click()
        self.page.wait_for_function("title => document.title.startsWith(title)", arg=title)

    def saved(self):
        """The district that was opened last, as it is on disk."""
        workspace = self.server.workspace
        return workspace.load(workspace.preferences()["district"])[0]

    def until(self, condition):
        """Wait until the saved district meets a condition, and return it."""
        deadline = time.monotonic() + PATIENCE_S
        while not condition(scenario := self.saved()):
            assert time.monotonic() < deadline, f"never came true of {scenario}"
            self.page.wait_for_timeout(50)
        return scenario

    @property
    def iframe(self):
        return self.page.locator("[class*=st-key-map-] iframe")

    @property
    def map(self):
        return self.iframe.content_frame

    def evaluate(self, script, argument=None):
        return self.iframe.element_handle().content_frame().evaluate(script, argument)

    def settle(self):
        """Wait until the map is drawn, every edit has been saved, and the page is at rest."""
        self.map.locator("body[data-settled=true]").wait_for(state="attached")
        self.rest()

    def rest(self):
        """While the page is being drawn, a field may be one that is about to be replaced."""
        self.page.locator("[data-test-script-state=notRunning]").wait_for()

    def tool(self, name):
        self.map.get_by_role("button", name=name, exact=True).click()

    def pixel(self, lon, lat):
        return tuple(self.evaluate("p => Object.values(domes.map.latLngToContainerPoint(p))", [lat, lon]))

    def pixel_of(self, node_id):
        node = next(node for node in self.saved().nodes if node.id == node_id)
        return self.pixel(node.lon, node.lat)

    def on_page(self, pixel):
        box = self.iframe.bounding_box()
        return box["x"] + pixel[0], box["y"] + pixel[1]

    def click(self, *pixels, **options):
        self.iframe.scroll_into_view_if_needed()
        for place in [self.on_page(pixel) for pixel in pixels]:
            self.page.mouse.click(*place, **options)

    def drag(self, start, end):
        self.page.mouse.move(*self.on_page(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.on_page(end), steps=4)
        self.page.mouse.up()

    def place(self, tool, *pixels):
        """`tool` is Building, Plant site, Grid connection or Junction."""
        self.tool(tool)
        self.click(*pixels)
        self.settle()

    def street(self, *pixels):
        """One street over these places. It joins the nodes and streets that it meets."""
        self.tool("Street")
        self.click(*pixels)
        self.page.keyboard.press("Enter")
        self.settle()

    def fill(self, label, value):
        field = self.page.get_by_label(label, exact=True).filter(visible=True).first
        field.wait_for()
        self.rest()
        field.fill(str(value))
        field.press("Enter")

    def choose(self, label, option):
        """Scrolling the list into view can close it again, so this may take a second try."""
        box = self.page.get_by_role("combobox", name=label).filter(visible=True).first
        for tries_left in reversed(range(4)):
            box.wait_for()
            self.rest()
            box.click()
            try:
                return self.page.get_by_role("option", name=option, exact=True).click(timeout=PATIENCE_S * 50)
            except BrowserTimeoutError:
                if not tries_left:
                    raise
                self.page.keyboard.press("Escape")
