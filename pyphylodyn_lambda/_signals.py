"""Lets a scheduler's SIGTERM stop a run as Ctrl-C does, and lets neither waste finished work."""

import multiprocessing
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


def _interrupt(*_: object) -> None:
    # `timeout` and some schedulers send it twice, and the second must not cut the saving short.
    signal.signal(signal.SIGTERM, lambda *_: None)
    raise KeyboardInterrupt


@contextmanager
def termination_as_interrupt() -> Iterator[None]:
    """A program's own handler stays, and so does a pool's means to end its workers."""
    if (
        threading.current_thread() is not threading.main_thread()
        or multiprocessing.parent_process() is not None
        or signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL
    ):
        yield
        return
    signal.signal(signal.SIGTERM, _interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def despite_one_interrupt(last_step: Callable[[], T]) -> T:
    try:
        return last_step()
    except KeyboardInterrupt:
        return last_step()
