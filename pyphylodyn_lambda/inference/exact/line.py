"""A grid for the distance of log Ne from its mode, and Gaussian steps on that grid.

The nodes are dense near 0 and thin out as sinh does, so that one grid of some 60 nodes holds a
cell known to 0.1% beside a cell known to a factor of 1,000. Functions on it are cosine series in
the node index. A Gaussian step solves the heat equation in that basis, which stays accurate when
the step is far smaller than the spacing, where sampling the Gaussian would not.
"""

import math
from functools import lru_cache

import numpy as np

from ..._types import FloatArray

_STRIDE = 1 / 3  # Growth of the spacing from node to node, at resolution 1.
_WALL_SPACING = 1.5


@lru_cache(maxsize=256)
def _calculus(size: int) -> tuple[FloatArray, FloatArray]:
    """Matrices that differentiate and integrate a cosine series given at `size` midpoints."""
    index, wave = np.arange(size) + 0.5, np.pi * np.arange(1, size) / size
    sines, cosines = np.sin(np.outer(index, wave)), np.cos(np.outer(wave, index)) * 2 / size
    return -(sines * wave) @ cosines, index[:, None] / size + (sines / wave) @ cosines


class Line:
    """Nodes on [-reach, reach] that resolve a Gaussian of sd `narrowest` at 0.

    The likelihood of a cell with no merger ends in a wall one unit wide; those between 0 and
    `wall` get nodes of their own.
    """

    def __init__(self, narrowest: float, reach: float, wall: float, resolution: float) -> None:
        core, half = 1.5 * min(narrowest, 1.0), max(wall / 2, 1.0)

        def index(g: FloatArray) -> FloatArray:
            return np.arcsinh(g / core) / _STRIDE + half * np.arctan(g / half - 1) / _WALL_SPACING

        def crowding(g: FloatArray) -> FloatArray:
            return 1 / np.hypot(g, core) / _STRIDE + 1 / (1 + (g / half - 1) ** 2) / _WALL_SPACING

        guide = core * np.sinh(np.linspace(-1, 1, 400) * math.asinh(reach / core))
        places = index(guide)
        size = math.ceil((places[-1] - places[0]) * resolution)
        step = (places[-1] - places[0]) / size
        wanted = places[0] + step * (np.arange(size) + 0.5)
        nodes = np.interp(wanted, places, guide)
        for _ in range(2):
            nodes = nodes - (index(nodes) - wanted) / crowding(nodes)
        self.nodes: FloatArray = nodes
        self.widths: FloatArray = step / crowding(nodes)

    def gaussian_step(self, variance: float) -> FloatArray:
        """The matrix that convolves rows of function values with a Gaussian."""
        root = np.sqrt(self.widths)
        gradient = _calculus(len(root))[0] / root[:, None] / root
        rates, basis = np.linalg.eigh(gradient.T @ gradient)
        rates[0] = 0  # Constants are kept exactly.
        decay = np.exp(np.maximum(-variance * rates / 2, -100))
        return np.asarray((basis * root[:, None] * decay) @ (basis.T / root))

    def mixed_cdf(self, density: FloatArray, points: FloatArray, weights: FloatArray) -> FloatArray:
        """The weighted sum of distribution functions at `points`.

        `density` is cells × parts × nodes, and `points` is cells × parts × points.
        """
        size, gaps = len(self.nodes), np.diff(self.nodes)
        cdf = ((density * self.widths) @ _calculus(size)[1].T).ravel()
        place = np.interp(points, self.nodes, np.arange(size))
        left = np.minimum(place.astype(np.intp), size - 2)
        t, gap = place - left, gaps[left]
        left += (np.arange(cdf.size // size) * size).reshape(*density.shape[:2], 1)
        flat, low = density.ravel(), cdf[left]
        rise = cdf[left + 1] - low
        # Hermite's cubic: the density is the slope at each node.
        bend = (1 - t) * (flat[left] * gap - rise) - t * (flat[left + 1] * gap - rise)
        return np.asarray(weights @ (low + t * (rise + (1 - t) * bend)))
