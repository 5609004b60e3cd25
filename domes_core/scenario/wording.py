"""The words that faults share: places, hours of the year, and "did you mean"."""

import datetime
import difflib
import re
from collections.abc import Iterable

from domes_core.errors import Fault
from domes_core.scenario.schema import HOURS, Node, Technology


def when(hour: int) -> str:
    """An hour of the year, counted from 0, as `18 December at 07:00`."""
    date = datetime.date(2023, 1, 1) + datetime.timedelta(days=int(hour) // HOURS)
    return f"{date.day} {date:%B} at {hour % HOURS:02d}:00"


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is most likely a slip for."""
    folded = {option.casefold(): option for option in known}
    matches = difflib.get_close_matches(name.strip().casefold(), folded, n=1, cutoff=0.7)
    return folded[matches[0]] if matches else None


def choose(name: str, known: Iterable[str], otherwise: str) -> str:
    """How to mend an unknown name: the likely one or the few there are, and else what `otherwise` says."""
    options = [option for option in known if option.isprintable()]
    if match := closest(name, options):
        return f"Did you mean '{match}'? If not, {otherwise}."
    if 0 < len(options) <= 20:
        return f"Use one of {', '.join(options)}; or {otherwise}."
    return f"{otherwise[0].upper()}{otherwise[1:]}."


def node_title(node_id: str, name: str = "") -> str:
    """`School (7)`, or without a name `Node 7`. An id that says what it is, such as `Node_7`, stands alone."""
    if name:
        return name if name == node_id else f"{name} ({node_id})"
    return node_id if re.match(r"(?i)(node|building|junction)(?![a-z])", node_id) else f"Node {node_id}"


def node_fault(node: Node, key: str, problem: str, mend: str) -> Fault:
    return Fault(f"{node_title(node.id)} ({key})", problem, mend, node=node.id)


def figure(value: float) -> str:
    """A quantity rounded to what it means in a sentence."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def size_in_runs(size: str | None, runs: float) -> str:
    """A line's standard size, such as `DN 50`, with the number of runs before it where there are several."""
    return f"{runs:.0f} \N{MULTIPLICATION SIGN} {size}" if size and runs > 1 else size or ""


def size_unit(technology: Technology) -> str:
    return technology.size_unit
