"""Progress bars: shown on a terminal once a job has run for a second, and never in a log."""

from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    from tqdm import tqdm

    return tqdm(items, desc=label, total=total, disable=None, delay=1, leave=False)
