import os
from pathlib import Path

import pytest

# Tests run side by side, so more threads in each would only wait for one another.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

LONG = ("browser/", "test_api.py", "search/", "sizing/", "ui/", "jobs/", "studies/", "test_", "model/")
"""These start first, so that no process is left alone with a long file at the end."""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file stays in one process, to share its fixtures. So do all browser tests, since each can use two cores."""
    for item in items:
        name = item.path.relative_to(Path(__file__).parent).as_posix()
        item.add_marker(pytest.mark.xdist_group("browser" if name.startswith("browser/") else name))

    def place(item):
        name = item.nodeid.removeprefix("tests/")
        return next((i for i, start in enumerate(LONG) if name.startswith(start)), len(LONG))

    items.sort(key=place)


@pytest.fixture(scope="session")
def shared():
    """The acceptance districts and real files beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "districts").is_dir():
        pytest.skip("needs ../shared, the acceptance data beside the checkout")
    return folder


@pytest.fixture
def reference_climate(monkeypatch):
    """Wherever a building stands, its heat is estimated as its type's default."""
    from domes_core.timeseries import estimates

    monkeypatch.setattr(estimates, "degree_days", lambda _: estimates.REFERENCE_DEGREE_DAYS)
