"""The queue for this computer's cores: first come, first served.

A job's ticket is a file, named by the time at which it was asked for. Each process reads the tickets and decides for
itself whether it may go, so the queue needs no app, and a job that has died holds nobody up.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from domes_core.jobs.job import Job
from domes_core.workers.executor import usable_cores
from domes_core.workspace import records
from domes_core.workspace.districts import Workspace, new_id

POLL_S = 0.25


@dataclass(frozen=True)
class _Ticket:
    folder: Path
    cores: int
    gives_way: bool
    """It takes only cores that no other job wants, whenever that one came."""


def join(workspace: Workspace, job: Job, cores: int | None, *, gives_way: bool = False) -> Path:
    """Take a ticket for so many cores, or for all."""
    folder = workspace.root / "queue"
    for path, earlier in _tickets(folder):
        if earlier.folder == job.folder:
            path.unlink(missing_ok=True)
    path = folder / f"{new_id()}.json"
    cores = min(cores or usable_cores(), usable_cores())
    records.write_record(path, {"folder": str(job.folder), "cores": cores, "gives_way": gives_way})
    return path


def leave(ticket: Path) -> None:
    with suppress(OSError):
        ticket.unlink()


def ahead(ticket: Path) -> int:
    """How many jobs come before this one, or 0 if there is room for it beside them."""
    tickets = dict(_tickets(ticket.parent))
    mine = tickets.pop(ticket, None) or _Ticket(ticket, usable_cores(), False)
    before = []
    for path, other in tickets.items():
        if not Job(other.folder).alive:
            leave(path)
        elif (other.gives_way, path) < (mine.gives_way, ticket):
            before.append(other)
    room = usable_cores() - sum(other.cores for other in before)
    fits = room > 0 and not any(other.gives_way for other in before) if mine.gives_way else room >= mine.cores
    return 0 if fits else len(before)


def wait(ticket: Path, stop: Callable[[], bool], say: Callable[[int], None]) -> None:
    """Until it is this ticket's turn, or `stop` is true. `say` learns how many are ahead, whenever that changes."""
    said = 0
    while not stop() and (count := ahead(ticket)):
        if count != said:
            say(said := count)
        time.sleep(POLL_S)


def waiting_words(count: int) -> str:
    return f"Waiting for free cores: {'1 run is' if count == 1 else f'{count} runs are'} ahead"


def _tickets(folder: Path) -> Iterator[tuple[Path, _Ticket]]:
    for path in folder.glob("*.json"):
        if ticket := records.read_as(_Ticket, path):
            yield path, ticket
