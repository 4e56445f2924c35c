"""Draws from many discrete distributions at once, which NumPy's `choice` does not do."""

import numpy as np

from .._types import FloatArray, IntArray


def pick(masses: FloatArray, rng: np.random.Generator) -> IntArray:
    """A column for each row, in proportion to its mass."""
    total = masses.cumsum(axis=1)
    return np.asarray((total < rng.random((len(total), 1)) * total[:, -1:]).sum(axis=1))
