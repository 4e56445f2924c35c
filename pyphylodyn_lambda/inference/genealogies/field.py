"""The walk on f = -log Ne given the genealogy, in coordinates standardised by Laplace's method.

Holding those coordinates while α, τ or the times move carries Ne along, nearly as if it had been
integrated out. The approximation only shapes the proposals: the chain's target is exact.
"""

import math

import numpy as np

from .arithmetic import exponentiate
from .compiled import inlined, kernel
from .state import Array, Chain, Point

_STANDARD, _STEP, _OTHER, _START, _SPEEDS = range(5)  # Rows of `Chain.by_cell`.


@inlined
def fill_speeds(speeds: Array, walk: Array, offset: Array) -> None:
    """With 1/Ne in each cell."""
    for cell in range(len(speeds)):
        speeds[cell] = walk[cell] + offset[cell]
    exponentiate(speeds)


@kernel
def approximate(chain: Chain, point: Point) -> bool:
    """Move the point's mode to where it belongs by Newton's method, and factor the precision."""
    mode, pivots, step, weights = point.mode, point.pivots, chain.by_cell[_STEP], chain.weights
    tau, cells, speeds = math.exp(point.values[0].theta), len(point.mode), chain.by_cell[_SPEEDS]
    for _ in range(200):
        held = carried = flow = 0.0
        fill_speeds(speeds, mode, point.offset)
        for cell in range(cells):
            # Eliminating by what each cell adds to the next stays accurate when τ is large.
            expected = point.exposure[cell] * speeds[cell]
            spring, inflow = tau * weights[cell], flow
            flow = spring * (mode[min(cell + 1, cells - 1)] - mode[cell])
            pivots[cell] = expected + held + spring
            slack = 1 / pivots[cell]
            step[cell] = (point.counts[cell] - expected + flow - inflow + carried) * slack
            held, carried = spring * (expected + held) * slack, spring * step[cell]
        rise = largest = later = 0.0
        for cell in range(cells - 1, -1, -1):
            later = step[cell] = step[cell] + tau * weights[cell] / pivots[cell] * later
            largest = max(largest, abs(later))
            rise = max(rise, later * (point.exposure[cell] > 0))
        if not math.isfinite(later):
            return False
        share = math.log1p(rise) / rise if rise > 0.5 else 1.0
        for cell in range(cells):
            mode[cell] += share * step[cell]
        if largest < 1e-5:
            volume, product = 0.0, 1.0
            for cell in range(cells):
                product *= pivots[cell]
                if not 1e-150 < product < 1e150:
                    volume, product = volume + math.log(product), 1.0
            point.values[0].log_volume = -(volume + math.log(product)) / 2
            return True
    return False


@kernel
def standardise(chain: Chain) -> float:
    """Keep the current walk's standard coordinates; gives their squared length."""
    now, standard = chain.now, chain.by_cell[_STANDARD]
    tau, later, square = math.exp(now.values[0].theta), 0.0, 0.0
    for cell in range(len(standard) - 1, -1, -1):
        here = now.walk[cell] - now.mode[cell]
        pivot = now.pivots[cell]
        standard[cell] = (here - tau * chain.weights[cell] / pivot * later) * math.sqrt(pivot)
        later, square = here, square + standard[cell] ** 2
    return square


@kernel
def place_walk(chain: Chain, point: Point) -> None:
    """Set the point's walk from the standard coordinates, and its log density."""
    values, standard = point.values[0], chain.by_cell[_STANDARD]
    tau, later = math.exp(values.theta), 0.0
    for cell in range(len(standard) - 1, -1, -1):
        pivot, spring = point.pivots[cell], tau * chain.weights[cell]
        later = standard[cell] / math.sqrt(pivot) + spring / pivot * later
        point.walk[cell] = point.mode[cell] + later
    weigh_walk(chain, point)


@kernel
def weigh_walk(chain: Chain, point: Point) -> None:
    values, cells = point.values[0], len(point.walk)
    tau, total, speeds = math.exp(values.theta), 0.0, chain.by_cell[_SPEEDS]
    fill_speeds(speeds, point.walk, point.offset)
    for cell in range(cells - 1, -1, -1):
        field, spring = point.walk[cell] + point.offset[cell], tau * chain.weights[cell]
        total += point.counts[cell] * field - point.exposure[cell] * speeds[cell]
        total -= spring * (point.walk[min(cell + 1, cells - 1)] - point.walk[cell]) ** 2 / 2
    values.log_field = total + (cells - 1) * values.theta / 2 + _log_prior(chain, point)


@inlined
def _log_prior(chain: Chain, point: Point) -> float:
    settings, theta = chain.settings[0], point.values[0].theta
    total = settings.tau_shape * theta - settings.tau_rate * math.exp(theta)
    total -= settings.tau_penalty * math.exp(-theta / 2)
    for column in range(len(point.effects)):
        energy = chain.effect_precision[column] * point.effects[column] ** 2 / 2
        is_trend = column >= len(point.effects) - settings.trends
        total -= math.exp(theta) * energy - theta / 2 if is_trend else energy
    return float(total)


@kernel
def move_walk(chain: Chain, rng: np.random.Generator) -> None:
    """Elliptical slice sampling (Murray, Adams and MacKay 2010) around the approximation."""
    standard, other, start = chain.by_cell[_STANDARD], chain.by_cell[_OTHER], chain.by_cell[_START]
    values, square = chain.now.values[0], 0.0
    for cell in range(len(standard)):
        start[cell], other[cell] = standard[cell], rng.standard_normal()
        square += start[cell] ** 2
    level = values.log_field + square / 2 - rng.standard_exponential()
    angle = 2 * math.pi * rng.random()
    low, high = angle - 2 * math.pi, angle
    while True:
        cosine, sine, square = math.cos(angle), math.sin(angle), 0.0
        for cell in range(len(standard)):
            standard[cell] = cosine * start[cell] + sine * other[cell]
            square += standard[cell] ** 2
        place_walk(chain, chain.now)
        if values.log_field + square / 2 > level or high - low < 1e-12:
            return
        low, high = (angle, high) if angle < 0 else (low, angle)
        angle = low + (high - low) * rng.random()


@kernel
def mirror_walk(chain: Chain, rng: np.random.Generator) -> None:
    """Reflect each cell in turn about its likeliest value given the rest (Adler 1981).

    That reflects the slow waves too, so the genealogy meets on average the Ne that suits it best.
    """
    now, weights, tau = chain.now, chain.weights, math.exp(chain.now.values[0].theta)
    walk, left = now.walk, 0.0
    for cell in range(len(walk)):
        count, exposure, offset = now.counts[cell], now.exposure[cell], now.offset[cell]
        right = tau * weights[cell]
        pull = left * walk[max(cell - 1, 0)] + right * walk[min(cell + 1, len(walk) - 1)]
        spring, left = left + right, right
        if not exposure > 0:
            continue
        alone = math.log(count / exposure) - offset if count else 0.0
        centre = (pull + count * alone) / (spring + count)
        expected = exposure * math.exp(centre + offset)
        slack = 1 / (expected + spring)  # A step of Newton's, and one from the mode to the median.
        centre += slack * (count - expected + pull - spring * centre - slack * expected / 3)
        old, new = walk[cell], 2 * centre - walk[cell]
        gain = (new - old) * (count + pull - spring * centre)
        gain -= exposure * (math.exp(new + offset) - math.exp(old + offset))
        if gain + rng.standard_exponential() > 0:
            walk[cell] = new
