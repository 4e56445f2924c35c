"""Builds a chain's arrays from a genealogy, and reads the genealogy back."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.special import gammaln

from ..._types import FloatArray
from . import state
from .habits import depths_of, usual_exposure, usual_lineages
from .histories import genomes_of, keys_on
from .problem import Data, Model, Snapshot
from .state import BOUNDARY, NONE, SAMPLE, Array, Chain, Point, Timeline, Zones
from .timeline import GAP_EVERY

PARAMETERS = ("alpha", "theta", "rate", "omega", "errors", "excess")
_PLAN = {"times": 1, "dates": 1, "shuffles": 1, "regrafts": 1, "joins": 1, "roots": 3}
_PLAN |= {"field": 2, "quick": 1, "shapes": 1}
_OF_SEQUENCES = {"quick": 3, "regrafts": 2, "flips": 1, "redraws": 1 / 30}
# With every merger in one cell nothing else limits the walk's roughness, and a chain's mergers
# move. Under a rougher walk than this, log Ne would vary by hundreds.
_LOWEST_THETA = -8.0
_WAVES = 12


def _one(kind: np.dtype[np.void], **values: float) -> Array:
    record = np.zeros(1, kind)
    for name, value in values.items():
        record[name] = value
    return record


def _ridges(design: FloatArray, model: Model, theta: float) -> FloatArray:
    """Columns that resemble each other trade off, and mix slowly if they move one at a time."""
    steps, own = np.diff(design, axis=0), model.effect_precision.copy()
    own[: len(own) - model.trends] /= math.exp(theta)
    root = np.linalg.cholesky(np.linalg.inv(steps.T * model.prior.weights @ steps + np.diag(own)))
    return np.ascontiguousarray((root / np.diag(root)).T)


def assemble(
    data: Data, model: Model, start: Snapshot, values: Mapping[str, float], field: FloatArray
) -> Chain:
    """`values` are the parameters by name, and `field` is -log Ne in each cell."""
    tips, cells, size = data.tips, len(model.grid) - 1, len(start.parent)
    design = np.ascontiguousarray(model.design.reshape(cells, -1))
    loose = np.flatnonzero(data.ages[:, 0] < data.ages[:, 1])
    fixed = np.delete(np.arange(tips), loose)
    marks = _marks(start.time[:tips], loose, model.grid)
    clock = model.clock
    shape, rate = clock.gamma
    settings = _one(
        state.SETTINGS,
        tips=tips,
        root=size - 1,
        spare=size,
        free_rate=not clock.is_fixed,
        free_root=data.free_root,
        trends=model.trends,
        width=model.grid[1],
        per_age=1 / model.grid[1],
        rate_shape=shape,
        rate_rate=rate,
        tau_shape=model.prior.shape,
        tau_rate=model.prior.rate,
        tau_penalty=model.prior.penalty,
        lowest_theta=_LOWEST_THETA,
        errors_rate=1 / clock.expected_errors,
    )

    def point() -> Point:
        rates = np.zeros(tips + 2, state.RATES)
        lineages = np.arange(1, tips + 2)
        rates["before"][1:], rates["before_step"][1:] = gammaln(lineages), np.log(lineages)
        order = np.arange(tips, 2 * tips + 1)
        order[-1] = size - tips
        return Point(
            values=_one(state.VALUES, **{k: v for k, v in values.items() if k in PARAMETERS}),
            time=np.append(start.time, np.zeros(2 * tips + 1 - size)),
            order=order,
            rates=rates,
            effects=np.zeros(design.shape[1]),
            counts=np.zeros(cells),
            exposure=np.zeros(cells),
            offset=np.zeros(cells),
            walk=field.copy(),
            mode=field.copy(),
            pivots=np.ones(cells),
        )

    events = (len(marks) + tips + 2) * GAP_EVERY // (GAP_EVERY - 1) + 4
    small = 1 / math.sqrt(tips)
    effects = 0.3 / np.maximum(design.std(axis=0), 1e-300)
    of_clock = not clock.is_fixed, clock.relaxed, clock.errors is None, clock.errors != 0
    of_coalescent, warps = (
        (model.alpha is None, 2 * (cells > 1)),
        (1, 1, 1, clock.errors is None),
    )
    slow = max(min(cells // 4, _WAVES), 1)
    waves = np.cos(np.outer(np.arange(slow), np.arange(cells) + 0.5) * np.pi / cells)
    # Where mutations hold the ages, mirrors and shifts gain little, and mirrors slow the errors.
    few = int(start.mutations.sum() <= 3 * tips)
    shifts = np.array([1, 1, 1 + few, 1 + few]) * (cells > 2)  # From the root down.
    shapes = 2 * (cells > 6), *shifts, *[0] * state.DIRECTIONS
    nodes, ages = _nodes(start, tips), start.time[tips:]
    genomes = genomes_of(data.sequences, start, nodes, values)
    doubt = genomes.evolution["homoplasy"][0] + genomes.evolution["unread"][0]
    crossings = np.clip(0.7 * tips * doubt, 4, 80)
    guide = np.zeros(cells, state.GUIDE)
    guide["start"], guide["lineages"] = model.grid[:-1], usual_lineages([start], model.grid)
    plan = _PLAN | (_OF_SEQUENCES if data.sequences else {})
    return Chain(
        settings=settings,
        plan=_one(state.PLAN, **plan, mirrors=few, crossings=crossings),
        steps=np.array(
            [*[small] * state.THETA, 1.0, *[small] * len(warps), *[1.0] * len(shapes), *effects]
        ),
        headings=np.ones(state.EFFECTS + len(effects)),
        tries=np.array([*of_clock, *of_coalescent, *warps, *shapes, *[1] * len(effects)]),
        nodes=nodes,
        mutated=np.zeros(len(nodes), np.int32),
        oldest_tips=np.zeros(len(nodes)),
        marks=marks,
        fixed=fixed[np.argsort(start.time[fixed], kind="stable")],
        loose=loose,
        bounds=data.ages[loose],
        weights=np.append(model.prior.weights, 0.0),
        design=design,
        ridges=_ridges(design, model, values["theta"]),
        effect_precision=model.effect_precision,
        waves=waves / np.linalg.norm(waves, axis=1, keepdims=True),
        bends=np.zeros((state.DIRECTIONS, cells)),
        usual=usual_exposure(ages, model.grid, field),
        depths=depths_of(ages),
        disputed=np.zeros(tips + 1, np.int64),
        guide=guide,
        line=Timeline(
            np.zeros(events),
            np.zeros(events, np.int32),
            np.zeros(events),
            np.zeros(events, np.int32),
        ),
        zones=Zones(
            np.zeros(tips, state.ZONE),
            np.zeros(4 * tips, np.int64),
            np.zeros(2 * tips, state.SLOT),
            np.zeros(4 * tips, np.int64),
        ),
        genomes=genomes,
        now=point(),
        trial=point(),
        queue=np.zeros(tips + 1, np.int64),
        by_node=np.zeros((3, 2 * tips + 1)),
        by_cell=np.zeros((5, cells)),
    )


def _marks(ages: FloatArray, loose: Array, grid: FloatArray) -> Array:
    """Tips of one fixed date share a mark. The last mark, at infinity, ends every search."""
    times, added = np.unique(np.delete(ages, loose), return_counts=True)
    ends = np.append(grid[1:-1], np.inf)
    marks = np.zeros(len(times) + len(loose) + len(ends), state.MARK)
    # `locate` compares bits, and those of -0.0 are out of order.
    marks["time"] = np.abs(np.concatenate([times, ages[loose], ends]))
    marks["added"][: -len(ends)] = np.append(added, np.ones(len(loose)))
    marks["what"] = np.concatenate([[SAMPLE] * len(times), loose, [BOUNDARY] * len(ends)])
    return marks[np.argsort(marks["time"], kind="stable")]


def _nodes(start: Snapshot, tips: int) -> Array:
    nodes, size = np.zeros(2 * tips + 1, state.NODE), len(start.parent)
    for name in ("parent", "child", "next", "previous", "bag"):
        nodes[name] = NONE
    nodes["parent"][:size], nodes["mutations"][:size] = start.parent, start.mutations
    nodes["size"] = np.bincount(start.parent[:-1], minlength=len(nodes))
    children = np.argsort(start.parent[:-1], kind="stable")
    same = start.parent[children[1:]] == start.parent[children[:-1]]
    nodes["next"][children[:-1][same]] = children[1:][same]
    nodes["previous"][children[1:][same]] = children[:-1][same]
    first = children[np.append(True, ~same)]
    nodes["child"][start.parent[first]] = first
    nodes["next"][size:-2] = np.arange(size + 1, len(nodes) - 1)
    return nodes


def copied(part: Any) -> Any:
    """A chain, or a part of one. `deepcopy` takes ten times as long."""
    return type(part)(*map(copied, part)) if isinstance(part, tuple) else part.copy()


def values_of(chain: Chain) -> dict[str, float]:
    """The parameters, as `assemble` takes them."""
    shares, values = chain.genomes.shares.tolist(), chain.now.values[0]
    return {name: float(values[name]) for name in PARAMETERS} | {
        "spread": float(chain.genomes.evolution["spread"][0]),
        "transitions": shares[2],
        "transversions": shares[3] / (shares[1] + shares[3]),
    }


def snapshot(chain: Chain) -> Snapshot:
    order, rank = chain.now.order, np.arange(len(chain.nodes), dtype=np.int32)
    tips, mergers = len(order) - 1, order[: order[-1]]
    used = np.concatenate([rank[:tips], mergers])
    rank[mergers], rank[-1] = np.arange(tips, len(used)), NONE  # The last is for no parent.
    parent, counts = chain.nodes["parent"][used], chain.nodes["mutations"][used]
    return Snapshot(rank[parent], chain.now.time[used], counts, keys_on(chain, used))
