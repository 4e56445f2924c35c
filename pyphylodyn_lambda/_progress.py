"""Progress bars: shown on a terminal once a job has run for a second, and never in a log."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    from tqdm import tqdm

    return tqdm(items, desc=label, total=total, disable=None, delay=1, leave=False)


@contextmanager
def gauge(label: str, goal: int) -> Iterator[Callable[[float, str], None]]:
    """A bar for a figure that nears its goal unevenly. Gives a function of it and a remark."""
    from tqdm import tqdm

    shape = "{l_bar}{bar}| {elapsed}{postfix}"
    with tqdm(desc=label, total=goal, disable=None, leave=False, bar_format=shape) as bar:

        def show(figure: float, remark: str) -> None:
            bar.n = min(figure, 0.99 * goal) if figure > 0 else 0
            bar.set_postfix_str(remark)

        yield show
