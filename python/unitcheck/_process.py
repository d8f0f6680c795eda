"""What must be in place from the import on: its time, and a gate for `os.fork`.

A fork waits for our work in other threads. That work imports modules, and a child would inherit
their locks with no thread left to free them.
"""

import os
import time
from _thread import RLock, get_ident

# A file written since then may not be the code that is running.
IMPORTED_AT = time.time()

# A thread at work may itself be waiting for the one that forks.
_LONGEST_WAIT = 10

_gate = RLock()
_threads_at_work: list[int] = []


def begin_work() -> None:
    with _gate:
        _threads_at_work.append(get_ident())


def end_work() -> None:
    _threads_at_work.remove(get_ident())


def _before_fork() -> None:
    _gate.acquire()
    deadline = time.monotonic() + _LONGEST_WAIT
    while set(_threads_at_work) - {get_ident()} and time.monotonic() < deadline:
        time.sleep(0.001)


def _in_child() -> None:
    _threads_at_work[:] = [get_ident()] * _threads_at_work.count(get_ident())
    _gate.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork, after_in_parent=_gate.release, after_in_child=_in_child
    )
