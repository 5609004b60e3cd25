"""A worker process of the local executor: it reads tasks from its standard input and answers on its standard output."""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from importlib import import_module
from typing import Any, BinaryIO

from domes_core.workers.executor import Shared, collect_seldom

_answers: BinaryIO | None = None


def _send(kind: str, value: object) -> None:
    if _answers is not None:
        _answers.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
        _answers.flush()


def announce(news: object) -> None:
    """Tell the search something before the task ends. Anywhere but in a local worker, this does nothing."""
    _send("news", news)


def _listen(stream: BinaryIO, tasks: queue.SimpleQueue) -> None:
    """Reading in a thread of its own notices the parent's death even during a solve."""
    try:
        while True:
            tasks.put(pickle.load(stream))
    finally:
        os._exit(0)


def serve() -> None:
    global _answers
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which keeps the best plan.
    # Take the pipes out of the way of libraries that print, or that touch the standard input as they load.
    orders, _answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tasks: queue.SimpleQueue = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, tasks), daemon=True).start()
    collect_seldom()
    for module in sys.argv[1:]:
        import_module(module)
    shared: dict[int, Any] = {}
    while True:
        new, task = tasks.get()
        try:
            shared |= {number: pickle.loads(value) for number, value in new.items()}
            function, arguments = pickle.loads(task)
            _send("result", function(*(shared[a.number] if isinstance(a, Shared) else a for a in arguments)))
        except Exception as error:
            error.add_note(traceback.format_exc())
            _send("error", error)


if __name__ == "__main__":
    # Tasks import this module by its name, so that is the copy that must serve.
    from domes_core.workers import process as worker

    worker.serve()
