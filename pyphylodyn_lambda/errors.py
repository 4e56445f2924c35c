"""The package's errors and warnings."""


class InputError(ValueError):
    """Bad input. The message names the cause and the cure."""


class TreeError(InputError):
    """A tree that cannot be read, or is not a dated genealogy."""


class AnalysisWarning(UserWarning):
    """There is an answer, and something to know before trusting it."""

    code = "other"
    """Stable between releases, unlike the text."""
