import pytest

from domes_core.workspace.districts import Workspace
from tests.faults import plan_at


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "workspace")


@pytest.fixture
def house(workspace):
    """The id of a district."""
    return workspace.create(plan_at(0.2).scenario)
