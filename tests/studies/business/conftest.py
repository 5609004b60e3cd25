import pytest

from domes_core.studies import runner
from tests.cases import InlineExecutor


@pytest.fixture(autouse=True)
def no_processes(monkeypatch):
    class Inline(InlineExecutor):
        def close(self):
            pass

    monkeypatch.setattr(runner, "LocalExecutor", lambda slots: Inline())
