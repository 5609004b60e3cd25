"""Keep a search's best plan on the disk while it goes on, so that even a killed command leaves one."""

from __future__ import annotations

import contextlib
import threading
import time
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from domes_core.results.plan import Plan

REST = 10
"""After writing a plan, it rests this many times as long, to leave the time to the search."""


class Saver:
    def __init__(self, folder: Path) -> None:
        self._folder, self._due = folder, 0.0
        self._last: Plan | None = None
        self._thread = threading.Thread()

    def offer(self, plan: Plan | None) -> None:
        """Called again and again with the best plan so far."""
        if plan is not None and plan is not self._last and not self._thread.is_alive() and time.monotonic() > self._due:
            self._last, self._thread = plan, threading.Thread(target=self._write, args=(plan,))
            self._thread.start()

    def close(self) -> None:
        if self._thread.is_alive():
            self._thread.join()

    def _write(self, plan: Plan) -> None:
        from domes_core.results.files import write_audited

        began = time.monotonic()
        with contextlib.suppress(OSError):  # There may be room again by the end, and if not, the last write says so.
            write_audited(plan, self._folder)
        self._due = time.monotonic() + REST * (time.monotonic() - began)
