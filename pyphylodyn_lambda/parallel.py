"""Work through any `concurrent.futures.Executor`, in order and in bounded memory."""

import itertools
import logging
import multiprocessing
import os
import signal
import textwrap
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager
from typing import Any, TypeVar

from ._progress import progress
from .errors import InputError

T = TypeVar("T")
R = TypeVar("R")
IN_FLIGHT, _TRIES, _GLANCE = 32, 3, 0.2
_PATIENCE = 2, 10  # Seconds.
THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def _run_now(function: Callable[[T], R], item: T) -> Future[R]:
    future: Future[R] = Future()
    try:
        future.set_result(function(item))
    except Exception as error:
        future.set_exception(error)
    return future


def futures_in_order(
    function: Callable[[T], R], items: Iterable[T], executor: Executor | None, in_flight: int
) -> Generator[tuple[T, Future[R]], None, None]:
    """Each item with its future. Closing this cancels what has not started."""
    if executor is None:
        yield from ((item, _run_now(function, item)) for item in items)
        return
    waiting: deque[tuple[T, Future[R]]] = deque()
    try:
        for item in items:
            waiting.append((item, executor.submit(function, item)))
            if len(waiting) >= in_flight:
                yield waiting[0]
                waiting.popleft()
        while waiting:
            yield waiting[0]
            waiting.popleft()
    finally:
        for _, future in waiting:
            future.cancel()


def run_all(
    function: Callable[[T], R], items: list[T], executor: Executor | None, label: str
) -> list[R]:
    """`function` of every item, with a progress bar. The first error stops the rest."""
    with closing(futures_in_order(function, items, executor, 8 * IN_FLIGHT)) as futures:
        return [future.result() for _, future in progress(futures, label, len(items))]


class WorkersLost(Exception):
    """Its text is the cause, in one line."""


def _answer(future: Future[R], executor: Executor, waiting: Callable[[float], None]) -> R:
    start = time.monotonic()
    for glance in itertools.count(1):
        if wait([future], _GLANCE).done or future.done():
            break
        waiting(time.monotonic() - start)
        if glance % 3 == 0:
            # Without its scheduler, Dask refuses new work but leaves the old hanging for ever.
            executor.submit(int, 0).cancel()
    return future.result()


def answers(
    function: Callable[[T], R], items: list[T], executor: Executor, waiting: Callable[[float], None]
) -> Generator[R, None, None]:
    """`function` of each item, in order. Work that fails is sent again, so it must change nothing.

    `waiting` is told often how long the next answer has taken, and may raise to give up.
    """
    futures: dict[int, Future[R]] = {}
    try:
        for at in range(len(items)):
            for tries_left in range(_TRIES)[::-1]:
                try:
                    for later in range(at, len(items)):
                        if later not in futures:
                            futures[later] = executor.submit(function, items[later])
                    found = _answer(futures[at], executor, waiting)
                    break
                except (InputError, WorkersLost):
                    raise
                except Exception as error:  # Each kind of executor has its own.
                    futures.pop(at, None)
                    if not tries_left:
                        cause = textwrap.shorten(f"{type(error).__name__}: {error}", 150)
                        raise WorkersLost(cause.rstrip(":. ")) from error
            yield found
    finally:
        for future in futures.values():
            future.cancel()


def check_executor(executor: Any) -> None:
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            "executor must be a concurrent.futures.Executor; for Dask, use client.get_executor()"
        )


def _ignore_interrupts() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _local_pool(jobs: int) -> Iterator[Executor]:
    # Each worker has a core of its own; more threads would only fight over them.
    for name in THREAD_LIMITS:
        os.environ.setdefault(name, "1")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _ignore_interrupts)
    try:
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _without_dask_s_tracebacks() -> Iterator[None]:
    """Dask logs one if its scheduler dies during a write. The command names the cause itself."""

    def plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    with ExitStack() as stack:
        for handler in logging.getLogger("distributed").handlers:
            handler.addFilter(plain)
            stack.callback(handler.removeFilter, plain)
        yield


@contextmanager
def workers(jobs: int, scheduler: str | None) -> Iterator[tuple[Executor | None, int]]:
    """A command's executor, and how many tasks keep it busy. Ctrl-C stops its workers."""
    if scheduler is not None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs Dask: install this package with its 'dask' extra"
            ) from None
        # A client waits as long for a lost scheduler as for a new one, so it is brief if it can be.
        for seconds in _PATIENCE:
            try:
                client = Client(scheduler, timeout=seconds, set_as_default=False)
                break
            except (OSError, ValueError) as error:
                if seconds == _PATIENCE[-1]:
                    raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from None
        with _without_dask_s_tracebacks(), client:
            threads = sum(client.nthreads().values())
            yield client.get_executor(pure=False), max(IN_FLIGHT, 4 * threads)
    elif jobs > 1:
        with _local_pool(jobs) as pool:
            yield pool, 4 * jobs
    else:
        yield None, 1
