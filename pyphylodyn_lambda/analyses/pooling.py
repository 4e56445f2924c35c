"""`fit_trees`: one result for a sample of trees, as the mixture of their posteriors."""

import os
import pickle
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from contextlib import closing
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import IO, Any
from warnings import catch_warnings, simplefilter

import numpy as np

from .. import _checks
from .._foreign import adapted
from .._progress import progress
from .._types import FloatArray
from ..errors import AnalysisWarning, InputError
from ..genealogy import Genealogy, as_genealogy, as_tree
from ..inference.pool import Pool
from ..inference.tabulated import Tabulated
from ..model.cells import cell_of, midpoints, population_sizes
from ..model.measures import Measure
from ..notices import Notice, Tally, warn
from ..parallel import IN_FLIGHT, check_executor, futures_in_order
from ..results.estimate import Estimate
from ..results.fit import Failure, Fit
from ..trees.cleaning import Cleaning
from ..trees.read import TreeStream, read_trees
from ..trees.review import inspected
from ..trees.signs import BY_CHANCE
from ..trees.tree import Tree
from .one_tree import credible, fit_genealogy, fixed_alpha, fixed_measure, with_floor_undone


@dataclass(frozen=True)
class _Job:
    number: int
    name: str | None
    genealogy: Genealogy


@dataclass(frozen=True)
class _Part:
    """What pooling needs of one tree's fit."""

    grid: FloatArray
    field: Tabulated
    alpha: Tabulated | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def _fit_one(fixed: Measure | None, cells: int, job: _Job) -> _Part:
    result = fit_genealogy(job.genealogy, fixed, "exact", cells)
    posterior = result._posterior
    assert posterior is not None
    return _Part(result.grid, posterior.field, posterior.alpha, result.warnings, result.notes)


@dataclass
class _Spool:
    """The trees' statistics, kept on disk because the grid depends on all of them."""

    file: IO[bytes]
    count: int = 0
    failures: list[Failure] = field(default_factory=list)
    spans: dict[bool, tuple[float, float]] = field(default_factory=dict)
    """The latest sample and the oldest root: as times (False) and as negated dates (True)."""
    undated: bool = False
    first_tips: Counter[str | None] | None = None
    strangers: int = 0
    """The trees whose tips are not those of the first."""
    floored: Tree | None = None
    """The first tree with a minimum branch length."""

    def compare(self, tree: Any, genealogy: Genealogy) -> None:
        tips = Counter(tree.tip_labels if isinstance(tree, Tree) else {None: genealogy.tips})
        first = self.first_tips = self.first_tips or tips
        if None in tips or None in first:  # Without labels, only the number can differ.
            self.strangers += not 0.9 < tips.total() / first.total() < 1 / 0.9
        elif tips.keys() != first.keys():
            self.strangers += (tips & first).total() < 0.9 * (tips | first).total()
        if self.floored is None and isinstance(tree, Tree) and inspected(tree)[1].floor:
            self.floored = tree

    @property
    def warnings(self) -> tuple[str, ...]:
        text = (
            f"{self.strangers:,} of {self.count:,} trees have other tips than the first. Pooling "
            "takes the trees as versions of one genealogy, and those of different samples are "
            "not: fit each alone, with index (--tree)."
        )
        return (Notice("different-tips", text),) if self.strangers else ()

    def add(self, job: _Job) -> None:
        pickle.dump(job, self.file)
        self.count += 1
        genealogy = job.genealogy
        self.undated |= genealogy.last_date is None
        for dated, shift in ((False, 0.0), (True, -(genealogy.last_date or 0.0))):
            ends = genealogy.samp_times[0] + shift, genealogy.coal_times[-1] + shift
            first, last = self.spans.get(dated, ends)
            self.spans[dated] = min(first, ends[0]), max(last, ends[1])

    @property
    def last_date(self) -> float | None:
        return None if self.undated else -float(self.spans[True][0])

    def grid(self, cells: int) -> FloatArray:
        first, last = self.spans[not self.undated]
        shift = self.last_date or 0.0
        return np.linspace(first + shift, last + shift, cells + 1)

    def __iter__(self) -> Iterator[_Job]:
        self.file.seek(0)
        return (pickle.load(self.file) for _ in range(self.count))


def _fill(spool: _Spool, trees: Iterable[Any], collapse: bool) -> None:
    outcomes: Iterable[tuple[int, str | None, Any]]
    if isinstance(trees, TreeStream):
        outcomes = trees.outcomes()
    else:
        outcomes = ((at, getattr(tree, "name", None), tree) for at, tree in enumerate(trees, 1))
    for number, name, tree in progress(outcomes, "Reading trees"):
        try:
            if isinstance(tree, InputError):
                raise tree
            with catch_warnings():  # The result has each warning once, for all the trees.
                simplefilter("ignore", AnalysisWarning)
                genealogy = as_genealogy(tree := as_tree(tree), collapse=collapse)
            spool.add(_Job(number, name, genealogy))
            spool.compare(tree, genealogy)
        except InputError as error:
            spool.failures.append(Failure(number, name, str(error)))


def _as_trees(trees: Any, burn_in: float, max_trees: int | None) -> Iterable[Any]:
    if isinstance(trees, str | os.PathLike):
        return read_trees(trees, burn_in=burn_in, max_trees=max_trees)
    if burn_in or max_trees is not None:
        raise InputError(
            "burn_in and max_trees apply to a file: slice the trees, or use read_trees"
        )
    if isinstance(trees, Tree) or (isinstance(trees, Mapping) and "coal_times" in trees):
        raise InputError("fit_trees takes several trees; for one, use fit")
    if not isinstance(trees, Iterable):
        raise InputError(f"trees must be a file or an iterable of trees, not {trees!r}")
    return trees.values() if isinstance(trees, Mapping) else trees


def fit_trees(
    trees: Any,
    alpha: float | None = None,
    *,
    executor: Executor | None = None,
    measure: Any = None,
    cells: int = 100,
    burn_in: float = 0,
    max_trees: int | None = None,
    in_flight: int = IN_FLIGHT,
) -> Fit:
    """Fit each tree by the exact method, and mix the posteriors with equal weights.

    `trees` is a file, to which `burn_in` and `max_trees` apply as in `read_trees`, or any iterable
    of trees. At most `in_flight` trees are with the `executor` at once. A tree that fails is
    listed in `failures`, and the rest are kept.
    """
    fixed, cells = fixed_measure(alpha, measure), _checks.cells("cells", cells)
    in_flight = _checks.whole("in_flight", in_flight, 1)
    check_executor(executor)
    trees = _as_trees(adapted(trees), burn_in, max_trees)
    with tempfile.TemporaryFile() as file:
        spool = _Spool(file)
        _fill(spool, trees, collapse=fixed is None or not fixed.is_kingman)
        _require_some(spool.count, spool.failures)
        mixture = _Mixture(spool.grid(cells), spool.last_date)
        fits = futures_in_order(partial(_fit_one, fixed, cells), spool, executor, in_flight)
        with closing(fits):
            for job, future in progress(fits, "Fitting trees", spool.count):
                try:
                    part = future.result()
                except (BrokenExecutor, CancelledError, pickle.PicklingError):
                    raise
                except Exception as error:
                    spool.failures.append(Failure(job.number, job.name, str(error) or repr(error)))
                else:
                    mixture.add(job, part)
    _require_some(mixture.trees, spool.failures)
    result = mixture.result(
        fixed,
        tuple(sorted(spool.failures, key=lambda failure: failure.number)),
        (*(trees.warnings if isinstance(trees, TreeStream) else ()), *spool.warnings),
    )
    if spool.floored is not None and "minimum-length" in result.warning_codes:
        result = replace(result, warnings=with_floor_undone(result.warnings, spool.floored, cells))
    warn(*(text for text in result.warnings if text not in getattr(trees, "warnings", ())))
    return result


def _require_some(count: int, failures: list[Failure]) -> None:
    if not count:
        raise InputError(
            f"none of the {len(failures)} trees could be fitted; {failures[0]}"
            if failures
            else "there are no trees to fit"
        )


class _Mixture:
    def __init__(self, grid: FloatArray, last_date: float | None) -> None:
        self.grid, self.last_date, self.trees = grid, last_date, 0
        self._field, self._alpha = Pool(len(grid) - 1), Pool(1)
        self._sums: Counter[str] = Counter()
        self._height = 0.0
        self._warnings, self._units = Tally(BY_CHANCE), set[str | None]()
        self._notes: dict[str, str] = {}

    def add(self, job: _Job, part: _Part) -> None:
        genealogy, times = job.genealogy, midpoints(self.grid)
        if self.last_date is not None and genealogy.last_date is not None:
            times = times - (self.last_date - genealogy.last_date)
        reached = (times >= part.grid[0]) & (times <= part.grid[-1])
        if reached.any():
            self._field.add(reached, part.field.rows(cell_of(part.grid, times[reached])))
        if part.alpha is not None:
            self._alpha.add(np.ones(1, dtype=bool), part.alpha)
        self.trees += 1
        self._height += genealogy.height
        self._sums.update(asdict(genealogy.cleaning))
        self._sums.update(tips=genealogy.tips, mergers=len(genealogy.coal_times))
        self._units.add(genealogy.unit)
        for note in part.notes:  # Notes that differ only in a count are one.
            self._notes.setdefault(note.lstrip("0123456789,"), note)
        warnings = list(part.warnings)
        if job.name == "STATE_0":
            warnings.append(
                Notice(
                    "no-burn-in",
                    "STATE_0 is where BEAST's chain started: give a burn-in (--burn-in).",
                )
            )
        self._warnings.add(warnings)

    def _alpha_estimate(self, fixed: Measure | None) -> Estimate | None:
        if fixed is not None:
            return fixed_alpha(fixed)
        table = self._alpha.mixture()
        low, high = np.clip(table.quantiles(np.array([1e-5, 1 - 1e-5]))[:, 0], 0, 2)
        edges = np.linspace(low, high, 201)
        density = np.diff(table.at(edges[None])[0]) / np.diff(edges)
        return credible(np.clip(table.quantiles(), 0, 2), midpoints(edges), density)

    def result(
        self, fixed: Measure | None, failures: tuple[Failure, ...], of_file: tuple[str, ...]
    ) -> Fit:
        reached = np.flatnonzero(self._field.members)
        sizes = np.full((3, len(self.grid) - 1), np.nan)
        sizes[:, reached] = population_sizes(self._field.mixture().quantiles())
        # A tree that failed may have been the tallest.
        cells = slice(reached[0], reached[-1] + 1)
        grid = self.grid[cells.start : cells.stop + 1]
        warnings = [*of_file]
        warnings += [
            Notice(text.code, f"In {n:,} of {self.trees:,} trees: {text}")
            for text, n in self._warnings.notices()
        ]
        if failures:
            named = "; ".join(map(str, failures[:3])) + ("; …" if len(failures) > 3 else "")
            total = len(failures) + self.trees
            warnings.append(
                Notice(
                    "failed-trees",
                    f"{len(failures):,} of {total:,} trees failed and are left out: {named}",
                )
            )
        return Fit(
            method="exact",
            alpha=self._alpha_estimate(fixed),
            grid=grid,
            x=midpoints(grid),
            effpop=sizes[1, cells],
            effpop025=sizes[2, cells],
            effpop975=sizes[0, cells],
            tips=round(self._sums["tips"] / self.trees),
            mergers=round(self._sums["mergers"] / self.trees),
            height=self._height / self.trees,
            cleaning=Cleaning(**{rule: self._sums[rule] for rule in asdict(Cleaning())}),
            last_date=self.last_date,
            warnings=tuple(warnings),
            notes=tuple(self._notes.values()),
            unit="years" if self._units == {"years"} else None,
            trees=self.trees,
            share=self._field.members[cells] / self.trees,
            failures=failures,
        )
