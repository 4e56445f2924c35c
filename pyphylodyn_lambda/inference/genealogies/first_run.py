"""Gets the compiled sampler ready: from Numba's cache, or by compiling it."""

import hashlib
import json
import threading
import time
from concurrent.futures import Future, wait
from contextlib import suppress
from pathlib import Path

import numpy as np
from numba.core import event

from ..._progress import say
from .compiled import sources_digest
from .shelf import shelf_for
from .state import Chain
from .sweep import advance

_LOCK, _READY = threading.Lock(), threading.Event()


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, what: event.Event) -> None:
        if what.data["dispatcher"] is advance:
            say("Compiling the sampler, which takes a minute or two. Later runs reuse it.")

    def on_end(self, what: event.Event) -> None:
        pass


def _sums(folder: Path) -> dict[str, str]:
    files = folder.glob("sweep.*advance*.nbc")
    return {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files}


def _load(chain: Chain) -> None:
    def run() -> None:
        advance(chain, np.random.default_rng(0), 1, np.empty((0, 1)), shelf_for())

    # Numba runs whatever its cache holds, and damaged machine code would crash the process.
    folder = advance.stats.cache_path
    record = folder and Path(folder, f"sweep-{sources_digest()[:16]}.json")
    with suppress(OSError, ValueError, AttributeError):
        sums = _sums(record.parent)
        if any(sums.get(name, was) != was for name, was in json.loads(record.read_text()).items()):
            advance.recompile()  # With nothing yet compiled, this only empties the cache.
    with event.install_listener("numba:compile", _Announcer()):
        try:
            run()
        except Exception:  # A damaged file can fail in any way.
            with suppress(OSError):
                advance.recompile()
            run()
    if record and advance.stats.cache_misses:
        with suppress(OSError):
            record.write_text(json.dumps(_sums(record.parent)))


def prepare(chain: Chain) -> float:
    """Gives the seconds that it waited for the compiler.

    The work is in a thread that nothing waits for at exit, so that Ctrl-C acts at once.
    """
    if _READY.is_set():
        return 0.0
    done, start = Future[None](), time.monotonic()

    def work() -> None:
        try:
            with _LOCK:
                if not advance.signatures:
                    _load(chain)
            _READY.set()
            done.set_result(None)
        except BaseException as error:
            done.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    while not wait([done], 0.2).done:
        pass
    done.result()
    return time.monotonic() - start if advance.stats.cache_misses else 0.0
