"""One tab's hold on a district: edits that are saved at once, undo, and what happens when another tab saves."""

import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from domes_core.scenario.description import described
from domes_core.scenario.schema import Scenario
from domes_core.timeseries.estimates import following
from domes_core.workspace import records
from domes_core.workspace.districts import ConflictError, Workspace, new_id

Edit = Callable[[Scenario], Scenario]
UNDO_STEPS = 200
_MOST_HISTORIES = 8
_histories: dict[Path, tuple[str, tuple[Scenario, ...], tuple[Scenario, ...]]] = {}
"""The revision, past and future of the districts edited last, for a tab that is reloaded or comes back to one."""
_lock = threading.Lock()


@dataclass(frozen=True)
class Selection:
    """Nodes by id, and streets by position."""

    nodes: tuple[str, ...] = ()
    streets: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.nodes or self.streets)


class OpenDistrict:
    """`scenario` has been saved, unless `unsaved` says why not. Then it lives here, until the disk takes it."""

    def __init__(self, workspace: Workspace, district: str, new: Scenario | None = None) -> None:
        self.workspace = workspace
        self.id = district
        self.scenario, self.revision = workspace.load(district) if new is None else (new, "")
        self.unsaved: OSError | None = None
        self.selection = Selection()
        self.past: deque[Scenario] = deque(maxlen=UNDO_STEPS)
        self.future: list[Scenario] = []
        self.refused: Scenario | None = None
        """This tab's version, which was not saved because another tab had saved first."""
        revision, past, future = _histories.get(workspace.folder(district), (None, (), ()))
        if revision == self.revision:
            self.past.extend(past)
            self.future.extend(future)

    @classmethod
    def create(cls, workspace: Workspace, scenario: Scenario) -> "OpenDistrict":
        """Add a district to the workspace, under a name that no other has."""
        records.validate(scenario)
        opened = cls(workspace, new_id(), workspace.named_apart(scenario))
        opened._save(opened.scenario)
        return opened

    def refresh(self) -> bool:
        """Save what is unsaved, or take up what another tab has saved and return True. Undo cannot reach over that."""
        if self.unsaved:
            with suppress(ConflictError):
                self._save(self.scenario)
            return False
        before = self.revision
        if self.workspace.revision(self.id) in (before, None):
            return False
        scenario, self.revision = self.workspace.load(self.id)
        if self.revision == before:  # The file was damaged, and has been restored.
            return False
        self._show(scenario)
        self.past.clear()
        self.future.clear()
        return True

    def latest(self) -> Scenario:
        """The newest version, whichever tab has it. It changes nothing here, so any thread may ask."""
        if self.unsaved or self.workspace.revision(self.id) in (self.revision, None):
            return self.scenario
        return self.workspace.load(self.id)[0]

    def apply(self, edit: Edit) -> None:
        """Make one step that can be undone. Raises `ConflictError` if another tab has saved since."""
        before = self.scenario
        after = edit(before)
        if after != before and (after := described(following(before, after))) != before:
            self._save(after)
            self.past.append(before)
            self.future.clear()
            self._remember()

    def undo(self) -> None:
        if self.past:
            before = self.scenario
            self._save(self.past[-1])
            self.past.pop()
            self.future.append(before)
            self._remember()

    def redo(self) -> None:
        if self.future:
            before = self.scenario
            self._save(self.future[-1])
            self.future.pop()
            self.past.append(before)
            self._remember()

    def _remember(self) -> None:
        if self.unsaved:
            return
        folder = self.workspace.folder(self.id)
        with _lock:
            _histories.pop(folder, None)
            _histories[folder] = (self.revision, tuple(self.past), tuple(self.future))
            for oldest in list(_histories)[:-_MOST_HISTORIES]:
                del _histories[oldest]

    def _save(self, scenario: Scenario) -> None:
        try:
            self.revision = self.workspace.save(self.id, scenario, self.revision, self.scenario)
        except ConflictError:
            self.refused, self.unsaved = scenario, None
            self.refresh()
            raise
        except OSError as error:
            records.validate(scenario, self.scenario)
            self.unsaved = error
        else:
            self.unsaved = None
        self._show(scenario)

    def _show(self, scenario: Scenario) -> None:
        """Keep what was selected, as far as it is still there."""
        ids = {node.id for node in scenario.nodes}
        old, new = self.scenario.streets, scenario.streets
        self.selection = Selection(
            tuple(node for node in self.selection.nodes if node in ids),
            tuple(i for i in self.selection.streets if len(old) == len(new) and i < len(new)),
        )
        self.scenario = scenario
