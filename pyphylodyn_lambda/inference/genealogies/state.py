"""A chain's state, as flat arrays that compiled loops change in place and that pickle.

Nodes 0 to n - 1 are the tips. Mergers take any of the next n slots, and the last slot stands in
for an event while it moves. Times are ages, from the latest date that any tip can have.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

Array: TypeAlias = Any
"""Records' fields are attributes in compiled code, which NumPy's types cannot express."""

NONE, SAMPLE, BOUNDARY = -1, -2, -3
"""What an event of the timeline is, if it is not a node: unused, fixed tips, or a cell's end."""


def _record(whole: str, real: str, small: str = "") -> np.dtype[Any]:
    fields = [(name, "f8") for name in real.split()] + [(name, "i8") for name in whole.split()]
    return np.dtype(fields + [(name, "i4") for name in small.split()], align=True)


NODE = _record("mutations", "", "parent child next previous size errors event zone seat bag")
"""`size` counts children, and `mutations` are on the branch above. `seat` is in `Zones.members`.

A tip's `errors` are taken out of its `mutations` only while the genealogy moves. With sequences,
`bag` is the first of the branch's changes, errors included.
"""
CHANGE = _record("key next above", "")
"""A `key` is 4 × site + kind, or NONE if unused. A kind is 1 to 3: the two bases' exclusive or."""
SITE = np.dtype([("hits", "i4"), ("odd", "i4"), ("rate", "f8"), ("first", "i8")], align=True)
"""`hits` counts its changes in the whole tree. The rest is scratch; `odd` has a bit for a kind."""
EVOLUTION = _record(
    "changes spare patchy variable kinds",
    "sites spread homoplasy unread log_sites",
)
"""`spread` is the variance of the sites' rates, or 0.

`kinds` is how many have their own share; with 1, the shares and the spread are held. `homoplasy`
and `unread` are rough shares, which set how often the sites' moves are tried.
"""
PLACE = _record("node cost adds removes", "weight")
ZONE = _record("start leaves count open top seat", "")
"""`count` members from `start`, leaves first. `seat` is its top's place in the zone above.

In a shuffle, `open` of its slots are listed from `start` in `Zones.waiting`.
"""
SLOT = _record("", "end", "holder next seat")
"""A place under a merger of age `end`, which the node `holder` has for now."""
MARK = _record("added what", "time")
RATES = _record("", "total after before size total_step after_step before_step unused")
"""A merger of k from b to b' lineages has the log rate size[k] + after[b'] - before[b].

Rows of 64 bytes are the quickest to index.
"""
GUIDE = _record("lineages", "start mass density")
"""A cell's usual `lineages`, and the guide's `mass` at its `start`."""
VALUES = _record(
    "", "alpha theta rate omega errors excess log_rates log_clock log_field length log_volume"
)
SETTINGS = _record(
    "tips root spare sweeps zones free_rate free_root trends",
    "width per_age rate_shape rate_rate tau_shape tau_rate tau_penalty lowest_theta "
    "errors_rate tilt",
)
"""`tilt` is a fall in log density for each lineage beyond two in a merger; 0 in the posterior."""
PLAN = _record(
    "times mirrors dates shuffles joins roots field quick shapes rests crossings disputes",
    "regrafts flips redraws",
)
"""How often each move is tried in a sweep. A `quick` turn moves α but not the ages.

After a sweep with `shapes` come `rests` without.
"""

RATE, OMEGA, ERRORS, EXCESS, ALPHA, THETA, STRETCH, LIFT, SWING, TRIM = range(10)
ROUGHEN, SHIFTS, DEPTHS, DIRECTIONS = 10, 11, 4, 2
BENDS = SHIFTS + DEPTHS
EFFECTS = BENDS + DIRECTIONS
"""The moves of the whole, by their places in `steps` and `tries`.

Each depth in the genealogy has a shift of its own, each direction a bend, and each covariate a
move. A shift is always of one cell, so its step holds the share that are accepted.
"""
DISPUTE_STEPS = 3
"""How far above a disputed tip its extra moves reach."""
WATCHED = (
    "alpha",
    "log_precision",
    "clock_rate",
    "omega",
    "root_age",
    "mergers",
    "errors",
    "excess",
    "spread",
    "transitions",
    "transversions",
)
"""`transitions` is their share of the changes. Of the rest, `transversions` are A-T or C-G."""
DRAWN = (*WATCHED, "log_posterior", "density_at_two")
"""The first columns of a draw. The effects follow, and then f in each cell."""


class Timeline(NamedTuple):
    """All events in order, with unused ones between so that an insertion moves only a few."""

    time: Array
    lineages: Array
    """Just after each event."""
    speed: Array
    """1/Ne just after each event."""
    what: Array


class Zones(NamedTuple):
    table: Array
    members: Array
    slots: Array
    waiting: Array


class Genomes(NamedTuple):
    """The changes on every branch, at sites that were read or not. Empty in a fit from counts."""

    evolution: Array
    shares: Array
    """Of each kind of change."""
    changes: Array
    sites: Array
    offsets: Array
    unread: Array
    """Tip i's ranges start and stop at `unread[offsets[i]:offsets[i + 1]]`."""
    places: Array
    path: Array
    work: Array


class Point(NamedTuple):
    """All that a move of the whole may change, so that a trial is a second one of these."""

    values: Array
    time: Array
    order: Array
    """The mergers by age; `order[-1]` is their number."""
    rates: Array
    effects: Array
    counts: Array
    exposure: Array
    offset: Array
    """The covariates' part of f."""
    walk: Array
    """The rest of f."""
    mode: Array
    pivots: Array


class Chain(NamedTuple):
    settings: Array
    plan: Array
    steps: Array
    headings: Array
    """The sign of each move's next step."""
    tries: Array
    nodes: Array
    mutated: Array
    """The nodes below the branches that have mutations; `mutated[-1]` is their number."""
    oldest_tips: Array
    """The age of each merger's oldest child that is a tip."""
    marks: Array
    """Samples and the cells' ends, by age."""
    fixed: Array
    """The tips whose dates are known, by age."""
    loose: Array
    """The tips whose dates are sampled, with their `bounds`."""
    bounds: Array
    weights: Array
    design: Array
    ridges: Array
    """A row for each column of the design: how all the coefficients follow a step in its own."""
    effect_precision: Array
    waves: Array
    """The walk's slowest shapes, as orthonormal rows."""
    bends: Array
    """The directions in which the walk has moved most slowly, each one sd long."""
    usual: Array
    """The log of each cell's usual exposure."""
    depths: Array
    """The ages that bound the depths, from about the root's down."""
    disputed: Array
    """The tips near clades on which the chains disagree; `disputed[-1]` is their number."""
    guide: Array
    line: Timeline
    zones: Zones
    genomes: Genomes
    now: Point
    trial: Point
    queue: Array
    by_node: Array
    by_cell: Array
