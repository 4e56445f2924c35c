"""The bridge's own errors."""

from pyphylodyn_lambda import InputError


class MissingDependency(ImportError):
    """R, rpy2 or an R package is not installed. The message has the cure."""


class RError(InputError):
    """An R function stopped with an error."""
