"""Processes of one's own on this machine, to be killed."""

import re
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

Process = subprocess.Popen[str]
_LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@contextmanager
def python(*line: Any, **options: Any) -> Iterator[Process]:
    with subprocess.Popen([sys.executable, *map(str, line)], text=True, **options) as started:
        try:
            yield started
        finally:
            started.kill()


@contextmanager
def dask(folder: Path) -> Iterator[tuple[str, dict[str, Process]]]:
    """A scheduler's address, and it and its only worker by name."""
    line: Any = "-m", "distributed.cli.dask_scheduler", *_LOOPBACK, "--port", 0
    with python(*line, stderr=subprocess.PIPE) as scheduler:
        log: Any = scheduler.stderr
        address = next(found[1] for text in log if (found := re.search(r"at: +(tcp://\S+)", text)))
        threading.Thread(target=log.read, daemon=True).start()
        line = "-m", "distributed.cli.dask_worker", address, *_LOOPBACK, "--no-nanny"
        with python(*line, "--local-directory", folder, stderr=subprocess.DEVNULL) as worker:
            yield address, {"scheduler": scheduler, "worker": worker}
