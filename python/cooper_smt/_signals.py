"""Letting Ctrl+C stop a call.

Python runs a signal's handler on the main thread, and only between two of its own instructions. So the main thread
hands each call to a worker and waits. If a handler raises meanwhile, the call is interrupted before the exception goes
on. No handler is installed or replaced.
"""

from __future__ import annotations

import functools
import os
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Generic, TypeVar

T = TypeVar("T")

# An interrupt reaches only a call that has begun, so it is repeated this often, in seconds.
_INTERRUPT_PERIOD = 0.002
# A signal does not end a wait if it comes just before it, or goes to another thread. So a wait lasts only this long.
_SIGNAL_PERIOD = 0.05


def interruptibly(work: Callable[[], T], interrupt: Callable[[], None]) -> T:
    """The result of `work`, which `interrupt` stops."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    try:
        queue = _worker(os.getpid())
    except RuntimeError:  # No thread starts while the interpreter shuts down.
        return work()
    call = _Call(work)
    try:
        queue.put(call.run)
        while not call.running.acquire(timeout=_SIGNAL_PERIOD):
            pass
    except BaseException:
        if not call.claim.acquire(blocking=False):
            while call.outcome is None:
                interrupt()
                call.running.acquire(timeout=_INTERRUPT_PERIOD)
        raise
    return call.result()


class _Call(Generic[T]):
    def __init__(self, work: Callable[[], T]) -> None:
        self._work = work
        self.outcome: tuple[T] | BaseException | None = None
        self.claim = threading.Lock()
        """Taken by the worker to begin, or by the main thread to keep it from beginning."""
        self.running = threading.Lock()
        """Released once there is an outcome."""
        self.running.acquire()

    def run(self) -> None:
        if self.claim.acquire(blocking=False):
            try:
                self.outcome = (self._work(),)
            except BaseException as error:
                self.outcome = error
            self.running.release()

    def result(self) -> T:
        assert self.outcome is not None
        if isinstance(self.outcome, BaseException):
            raise self.outcome
        return self.outcome[0]


@functools.cache
def _worker(process: int) -> SimpleQueue[Callable[[], None]]:
    """The queue of the worker of `process`. A child of `fork` has lost its parent's, and starts its own."""
    queue: SimpleQueue[Callable[[], None]] = SimpleQueue()

    def serve() -> None:
        while True:
            queue.get()()

    threading.Thread(target=serve, name="cooper_smt", daemon=True).start()
    return queue
