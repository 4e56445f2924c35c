"""The package's errors and warnings."""

import inspect
import os
import warnings

_PACKAGE = os.path.dirname(__file__) + os.sep


class InputError(ValueError):
    """Bad input. The message names the cause and the cure."""


class TreeError(InputError):
    """A tree that cannot be read, or is not a dated genealogy."""


class AnalysisWarning(UserWarning):
    """There is an answer, and something to know before trusting it."""


def warn(*messages: str) -> None:
    """Warn once for each message, pointing at the caller's line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, AnalysisWarning, stacklevel=level)
