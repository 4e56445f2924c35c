"""Where a lineage would merge, if the others were as many as usual. It only shapes proposals.

The density is flat within a cell, so its integral, the mass, is cheap to take and to invert.
"""

from .arithmetic import exponentiate
from .compiled import inlined
from .state import Array, Chain

_STEEPEST, _DEEPEST = 2.0, 500.0  # The most by which the log density falls in a cell, and in all.
_FAINTEST = 1e-6  # Of the mass beyond a cell. Less in the cell would be lost in rounding.


@inlined
def tabulate_guide(chain: Chain, speeds: Array, survival: Array) -> None:
    """From 1/Ne in each cell. The mass is negative, and 0 at the horizon, where it is finest."""
    guide, alpha, width = chain.guide, chain.now.values[0].alpha, chain.settings[0].width
    steepest = min(_STEEPEST, _DEEPEST / len(guide))
    # Larger mergers take lineages too. A fall that is too steep costs more than one too gentle.
    haste = 0.8 * (3 - alpha)
    level = mass = 0.0
    for cell in range(len(guide)):
        row = guide[cell]
        pairs = min(max(speeds[cell] * chain.now.rates[row.lineages].total_step * width, 1e-9), 1e9)
        drop = min(pairs * haste, steepest)
        row.density, survival[cell], level = pairs / row.lineages, -level - drop / 2, level + drop
    exponentiate(survival)
    for cell in range(len(guide) - 1, -1, -1):
        row = guide[cell]
        own = max(row.density * survival[cell], -mass * _FAINTEST)
        row.density, row.mass, mass = own / width, mass - own, mass - own


@inlined
def cell_of(chain: Chain, age: float) -> int:
    return int(min(age * chain.settings[0].per_age, len(chain.guide) - 1.0))


@inlined
def density_at(chain: Chain, age: float) -> float:
    return float(chain.guide[cell_of(chain, age)].density)


@inlined
def mass_at(chain: Chain, age: float) -> float:
    row = chain.guide[cell_of(chain, age)]
    return float(row.mass + (age - row.start) * row.density)


@inlined
def age_of(chain: Chain, mass: float, low: float) -> tuple[float, float]:
    """The age above `low` that has this mass, and the density there."""
    guide, cell = chain.guide, cell_of(chain, low)
    while cell + 1 < len(guide) and guide[cell + 1].mass <= mass:
        cell += 1
    row = guide[cell]
    return row.start + (mass - row.mass) / row.density, row.density
