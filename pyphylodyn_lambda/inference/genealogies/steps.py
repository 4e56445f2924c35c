"""The steps of the whole's moves.

Each move keeps its heading until a step is refused (Gustafson 1998), so it travels on while the
genealogy catches up, where a random walk would turn back. Sizes adapt less and less.
"""

import math

import numpy as np

from .compiled import inlined
from .state import BENDS, EFFECTS, LIFT, ROUGHEN, SHIFTS, STRETCH, Chain

_WIDEST = (3.0, 3.0, 3.0, 3.0, 1.0, 6.0, 2.0, 2.0, 2.0, 2.0, 4.0)
_SETTLED = 200  # Sweeps, after which a step's size changes little.


@inlined
def draw_step(chain: Chain, kind: int, rng: np.random.Generator) -> float:
    """Steps of about one size waste fewer tries than Gaussian ones (Yang and Rodríguez 2013)."""
    return float(chain.headings[kind] * chain.steps[kind] * (0.5 + rng.random()))


@inlined
def mirrors(chain: Chain, turn: int) -> bool:
    """Whether to reflect a value about its likeliest. Steps do the rest, as that may be far out."""
    return bool((chain.settings[0].sweeps + turn) % 7)


@inlined
def in_root(value: float, step: float) -> tuple[float, float]:
    """A step in the root, which reaches zero where a logarithm would linger; and its Jacobian."""
    root = math.sqrt(value)
    return (root + step) ** 2, math.log1p(step / root) if root + step > 0 else -math.inf


@inlined
def adapt(chain: Chain, kind: int, accepted: bool) -> None:
    rate, times = (chain.settings[0].sweeps + 4) ** -0.7, STRETCH <= kind < EFFECTS
    chain.headings[kind] *= 2 * accepted - 1
    if SHIFTS <= kind < BENDS:
        chain.steps[kind] += (accepted - chain.steps[kind]) * rate
    else:
        # Moved ages make the density jump at random, and then a few long steps go farthest.
        change = math.exp((accepted - (0.33 if times else 0.45)) * rate)
        widest = _WIDEST[kind] if kind <= ROUGHEN else 5.0 if times else 1e300
        chain.steps[kind] = min(chain.steps[kind] * change, widest)


@inlined
def is_due(chain: Chain, kind: int) -> bool:
    """A move of the ages that gets nowhere is tried seldom, in case that changes."""
    settings, step = chain.settings[0], chain.steps[kind]
    is_turn = (settings.sweeps + kind) % (8 if settings.sweeps < _SETTLED else 64) == 0
    if kind < STRETCH or kind == ROUGHEN or kind >= EFFECTS or is_turn:
        return True
    if kind < ROUGHEN:
        # A lift that can go far moves little more than the root, which has moves of its own.
        return bool(step * step * settings.tips > 0.25 and (kind != LIFT or step < 0.3))
    return bool(step > (0.02 if kind < BENDS else 0.2))
