"""Numbers that describe a tree of mutations with dated tips, whatever its root."""

import numpy as np

from ..._types import BoolArray, FloatArray, IntArray
from ...simulation.transmission import Branches

_CLASSES = np.array([1, 2, 6, 25])
"""The most tips in each class of branch, but the last."""
_FEW_RELATIVES = 4


def summaries(branches: Branches, mutations: IntArray, sampled: IntArray, runs: int) -> FloatArray:
    """A row for each run. `sampled` has the tips' steps."""
    parts = _of_groups, _of_relatives
    return np.hstack([part(branches, mutations, sampled, runs) for part in parts])


def _of_groups(branches: Branches, mutations: IntArray, sampled: IntArray, runs: int) -> FloatArray:
    """How many mutations small and large groups of tips share, and how late."""
    kept = (mutations > 0) & (branches.tips < len(sampled))
    run, tips, total, count = (values[kept] for values in (*branches[:3], mutations))
    far_side = 2 * tips > len(sampled)
    tips = np.where(far_side, len(sampled) - tips, tips)
    when = np.where(far_side, sampled.sum() - total, total) / tips
    late, kind = (when - sampled.mean()) / (sampled.std() + 1), _CLASSES.searchsorted(tips)
    third, kinds = np.quantile(sampled, [1 / 3, 2 / 3]).searchsorted(when), len(_CLASSES) + 1

    def sums(groups: IntArray, size: int, weights: FloatArray | IntArray | None) -> FloatArray:
        found = np.bincount(run * size + groups, weights, runs * size)
        return found.reshape(runs, size).astype(float)

    columns = [np.sqrt(sums(3 * kind + third, 3 * kinds, count))]
    for weights in (count, np.ones(len(count)), np.log(count)):
        whole = 1 + sums(kind, kinds, weights)
        columns += [np.log(whole), *(sums(kind, kinds, weights * late**n) / whole for n in (1, 2))]
    columns.append(sums(kind, kinds, count * tips * late) / len(sampled))
    columns += [np.log1p(sums(0 * kind, 1, count * tips**power)) for power in (0, 0.5, 1)]
    return np.hstack([*columns, np.log1p(sums(0 * kind, 1, tips))])


def _of_relatives(
    branches: Branches, mutations: IntArray, sampled: IntArray, runs: int
) -> FloatArray:
    """How mutations grow with the dates among tips that hang from one ancestral sequence.

    This tells the clock's rate, which trades off with k, and errors add to every date alike.
    """
    count, is_tip = len(mutations), branches.tips == 1
    shared = np.flatnonzero((mutations > 0) & ~is_tip & (branches.tips < len(sampled)))
    ancestor = branches.above.copy()
    ancestor[shared] = shared
    while not np.array_equal(further := ancestor[ancestor], ancestor):
        ancestor = further
    family, private = ancestor[is_tip], mutations[is_tip]
    date = (branches.total[is_tip] - sampled.mean()) / (sampled.std() + 1)
    run, same = branches.run[is_tip], private == 0

    def summed(weights: FloatArray | IntArray | BoolArray, by: IntArray = run) -> FloatArray:
        return np.bincount(by, weights, runs).astype(float)

    size, copies = np.bincount(family, minlength=count), np.bincount(family, same, count)
    middle, first = np.bincount(family, date, count) / size.clip(1), np.full(count, date.max())
    np.minimum.at(first, family, date)
    later, columns = date - middle[family], []
    for chosen in (size[family] <= _FEW_RELATIVES, size[family] > _FEW_RELATIVES):
        spread = 1 + summed(chosen * later**2)
        columns += [summed(chosen * later * each) / spread for each in (private, same)]
        columns += [np.log(spread), summed(chosen) / len(sampled)]
        columns.append(np.log1p(summed(chosen * (date - first[family]))))

    # How long a sequence is seen unchanged, and how soon after its parent.
    copies, lasts = copies[family], np.bincount(family, same * date, count)[family]
    apart = same * np.abs(date - lasts / copies.clip(1))
    of_copies = apart, apart**2, same / copies.clip(1), same * (copies > 1) / copies.clip(1)
    columns += [np.log1p(summed(each)) for each in (*of_copies, same * copies)]
    columns += [summed(each) / len(sampled) for each in (same, same * date)]
    child = shared[(size[shared] > 0) & (size[ancestor[branches.above[shared]]] > 0)]
    parent, run = ancestor[branches.above[child]], branches.run[child]
    pairs = 1 + np.bincount(run, minlength=runs)
    gap, wait = np.abs(middle[child] - middle[parent]), np.abs(first[child] - first[parent])
    of_pairs = gap, gap**2, wait, wait**2, wait * mutations[child]
    columns += [np.log(0.01 + summed(each, run) / pairs) for each in of_pairs]
    return np.column_stack([*columns, np.log(pairs), np.log1p(summed(mutations[child], run))])
