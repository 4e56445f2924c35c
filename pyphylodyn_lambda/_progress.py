"""Progress bars: shown on a terminal once a job has run for a second, and never in a log."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    from tqdm import tqdm

    return tqdm(items, desc=label, total=total, disable=None, delay=1, leave=False)


def say(line: str) -> None:
    """Explains a long wait, in a log too."""
    from tqdm import tqdm

    if sys.stderr is not None:
        tqdm.write(line, file=sys.stderr)
        sys.stderr.flush()


def roughly(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


@contextmanager
def gauge(label: str) -> Iterator[Callable[[float, str], None]]:
    """A bar for work of unknown length. Gives a function of the share done and a remark."""
    from tqdm import tqdm

    shape = "{l_bar}{bar}| {elapsed}{postfix}"
    with tqdm(desc=label, total=1, disable=None, leave=False, bar_format=shape) as bar:

        def show(share: float, remark: str) -> None:
            bar.n = min(share, 0.99)
            bar.set_postfix_str(remark)

        yield show
