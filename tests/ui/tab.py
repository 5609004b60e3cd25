"""The app without a browser. A test module that uses `Tab` imports the fixture `app_test` too."""

import os
from functools import cache
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest, local_script_runner
from streamlit.testing.v1 import app_test as harness

from domes_core.paths import APP_DIR
from domes_core.ui import page_frame
from domes_core.workspace.districts import Workspace
from domes_core.workspace.open_district import Selection

_ONCE = {name: cache(getattr(harness, name)) for name in ("ScriptCache", "MagicMock")}


@pytest.fixture(autouse=True)
def app_test(monkeypatch):
    """To AppTest every run is a server's first visit, which starts again and so drops the press of a button.

    It would also compile each script, mock a server and look for components each time, which is most of its time.
    """
    monkeypatch.setattr(page_frame, "PagesManager", SimpleNamespace(uses_pages_directory=False))
    monkeypatch.setenv("DOMES_YEAR_CHECK", "on request")
    for name, once in _ONCE.items():
        monkeypatch.setattr(harness, name, once)
    monkeypatch.setattr(local_script_runner, "ScriptCache", _ONCE["ScriptCache"])
    monkeypatch.setattr(harness.BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)
    monkeypatch.setattr(os, "fsync", lambda file: None)


class Tab:
    def __init__(self, folder, scenario):
        self.workspace = Workspace(folder)
        self.id = self.workspace.create(scenario)
        self.app = AppTest.from_file(APP_DIR / "app.py", default_timeout=120)
        self.app.session_state["workspace"] = self.workspace
        self.app.run()
        self.opened = self.app.session_state["district"]

    def show(self, page, selection=None, session=None):
        self.opened.selection = selection or Selection()
        self.app.switch_page(f"pages/{page}.py")
        self.session = session or {}
        self.run()

    def run(self):
        for key, value in self.session.items():
            self.app.session_state[key] = value
        self.app.run()
        assert [error.stack_trace for error in self.app.exception] == []

    def find(self, kind, label, position=0):
        return [widget for widget in getattr(self.app, kind) if widget.label == label][position]

    def enter(self, label, value, kind="text_input"):
        self.find(kind, label).set_value(value)
        self.run()

    def press(self, *labels):
        """A dialog stays open only while the button that opened it counts as pressed."""
        for label in labels:
            self.find("button", label).click()
        self.run()

    def said(self, *kinds):
        """Without what keeps Streamlit from finding markup."""
        words = " ".join(element.value for kind in kinds for element in getattr(self.app, kind))
        return words.replace("\\", "").replace("\u2060", "")
