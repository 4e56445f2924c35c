"""α given the genealogy: its moves, and its density at 2.

The walk follows α, so that each cell expects about as many mergers as before. What it adds depends
on α and the genealogy alone, so the Jacobian is 1.
"""

import math

import numpy as np

from .coalescent import summarise, tabulate_rates
from .compiled import kernel
from .field import weigh_walk
from .state import ALPHA, Chain
from .steps import adapt, draw_step, in_root, mirrors

_FEW_CELLS = 2  # With so few, the waits between mergers tell of α too, so the sizes mislead.


@kernel
def _gain_at(chain: Chain, alpha: float) -> float:
    """The rise in log density at this α, which the trial then holds."""
    now, trial, weights = chain.now, chain.trial, chain.weights
    trial.values[0] = now.values[0]
    old, new = now.values[0], trial.values[0]
    new.alpha = alpha
    tabulate_rates(trial.rates, alpha, chain.settings[0].tilt, chain.by_node)
    summarise(chain.marks, chain.nodes, now.time, now.order, trial.rates, trial)
    # Least squares, with each cell's count for its weight and the walk's springs between them.
    tau, shift, share = math.exp(old.theta), chain.by_cell[0], chain.by_cell[1]
    held = carried = later = 0.0
    for cell in range(len(shift)):
        count, spring = now.counts[cell], tau * weights[cell]
        if count and now.exposure[cell]:
            carried += count * math.log(now.exposure[cell] / trial.exposure[cell])
        slack = 1 / (count + held + spring)
        shift[cell], share[cell] = carried * slack, spring * slack
        held, carried = share[cell] * (count + held), share[cell] * carried
    for cell in range(len(shift) - 1, -1, -1):
        later = shift[cell] + share[cell] * later
        trial.walk[cell] = now.walk[cell] + later
    weigh_walk(chain, trial)
    return float(new.log_rates + new.log_field - old.log_rates - old.log_field)


@kernel
def _likeliest(chain: Chain) -> float:
    """The cube root of 2 - α that best suits the mergers' sizes. In it the density is symmetric."""
    order, larger, largest, crowding = chain.now.order, chain.by_node[0], 2, 0.0
    for place in range(order[-1]):
        node = chain.nodes[order[place]]
        for size in range(2, node.size):
            larger[size] = larger[size] + 1 if size < largest else 1.0
        largest = max(largest, node.size)
        crowding += (node.size - 1) / (chain.line.lineages[node.event - 1] - node.size / 2 + 0.8)
    low, high = 0.0, 2.0 ** (1 / 3)
    for _ in range(9):
        root = (low + high) / 2
        alpha = 2 - root * root * root
        slope = order[-1] / alpha - crowding - 2 / 3 / (2 - alpha)
        for size in range(2, largest):
            slope -= larger[size] / (size - alpha)
        low, high = (low, root) if slope > 0 else (root, high)
    return float(low + high) / 2


@kernel
def move_alpha(chain: Chain, turn: int, rng: np.random.Generator) -> float:
    """Gives the density at 2. The current point must have been summarised from the timeline."""
    now, trial = chain.now, chain.trial
    mirror = mirrors(chain, turn) and len(now.walk) > _FEW_CELLS
    weigh_walk(chain, now)
    if mirror:
        root = (2 - now.values[0].alpha) ** (1 / 3)
        image = 2 * _likeliest(chain) - root
        distance, gain = image**3, 2 * math.log(image / root) if image > 0 else -math.inf
    else:
        distance, gain = in_root(2 - now.values[0].alpha, draw_step(chain, ALPHA, rng))
    possible = gain > -math.inf and 0 < 2 - distance < 2
    accepted = possible and gain + _gain_at(chain, 2 - distance) + rng.standard_exponential() > 0
    if accepted:
        now.values[0] = trial.values[0]
        for cell in range(len(now.walk)):
            now.walk[cell], now.exposure[cell] = trial.walk[cell], trial.exposure[cell]
        for row in range(len(now.rates)):
            now.rates[row] = trial.rates[row]
    if not mirror:
        adapt(chain, ALPHA, accepted)
    return _density_at_two(chain) if now.order[-1] == chain.settings[0].tips - 1 else 0.0


@kernel
def _density_at_two(chain: Chain) -> float:
    """Of a binary genealogy: a number whose posterior mean is α's density at 2 (Chen 1994).

    It is the density at 2 over that at α, times any density of α given the rest. The nearer that is
    to the true one the less it varies, so it is an exponential with the true one's slope.
    """
    distance, usual = 2 - chain.now.values[0].alpha, min(2 / chain.settings[0].tips, 0.5)
    at_two = _gain_at(chain, 2.0)
    slope = (at_two - _gain_at(chain, 2 - usual)) / usual
    reach = min(3 / max(slope, 0.5 / usual), 1.5)
    if distance > reach or not math.isfinite(slope) or slope == 0:
        return 0.0
    return math.exp(at_two - slope * distance) * slope / -math.expm1(-slope * reach)
