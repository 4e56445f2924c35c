"""What `fit` and `fit_trees` return."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from .. import _checks
from .._types import Curve, FloatArray, IntArray, Seed
from ..errors import InputError
from ..inference.exact.draws import draw
from ..inference.exact.quadrature import Posterior
from ..model.cells import population_sizes
from ..notices import keep_codes
from ..plots import chains, density, trajectory
from ..trees.cleaning import Cleaning
from ..trees.tree import Tree
from . import wording
from .estimate import Estimate

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Draws:
    """Joint draws. `alpha` is None under a measure other than Beta; `effpop` is draws × cells."""

    alpha: FloatArray | None
    effpop: FloatArray


@dataclass(frozen=True, eq=False)
class Trace:
    """MCMC draws after the burn-in, as chains × draws (× cells)."""

    alpha: FloatArray | None
    log_precision: FloatArray
    log_effpop: FloatArray
    clock_rate: FloatArray | None = None
    root_age: FloatArray | None = None
    omega: FloatArray | None = None
    mergers: FloatArray | None = None
    log_posterior: FloatArray | None = None


@dataclass(frozen=True)
class Failure:
    """A tree that could not be fitted. `number` counts from 1."""

    number: int
    name: str | None
    reason: str

    def __str__(self) -> str:
        return f"tree {self.number}{f' ({self.name})' if self.name else ''}: {self.reason}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit:
    """α and Ne(t). Times run backward from the latest sample, in the tree's unit."""

    method: str
    alpha: Estimate | None
    """None under a measure other than Beta."""
    grid: FloatArray
    x: FloatArray
    effpop: FloatArray
    effpop025: FloatArray
    effpop975: FloatArray
    tips: int
    mergers: int
    height: float
    cleaning: Cleaning
    last_date: float | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    log_evidence: float | None = None
    """Comparable between Λ-measures on one tree and one number of cells."""
    diagnostics: dict[str, float] = field(default_factory=dict)
    samp_times: FloatArray | None = None
    n_sampled: IntArray | None = None
    coal_times: FloatArray | None = None
    block_sizes: IntArray | None = None
    trace: Trace | None = None
    trees: int = 1
    share: FloatArray | None = None
    """For a pooled fit, the share of trees that reach each cell."""
    failures: tuple[Failure, ...] = ()
    warning_codes: tuple[str, ...] = ()
    """The stable code of each of `warnings`."""
    unit: str | None = None
    """Is "years" where times and Ne are known to be in years."""
    kingman_probability: float | None = None
    """That α is 2, at even prior odds. This and the fields below are from `fit_mutations`."""
    clock_rate: Estimate | None = None
    """Mutations a year: for a site if `sequence_length` is known, and else for the genome."""
    sequence_length: int | None = None
    root_age: Estimate | None = None
    root_date: Estimate | None = None
    omega: Estimate | None = None
    """The relaxed clock's ω: a branch's count has 1 + ω times Poisson's variance."""
    genealogies: tuple[Tree, ...] = ()
    """Posterior draws."""
    tree: Tree | None = None
    """The summary of `genealogies`."""
    clades: FloatArray | None = None
    """For each node of `tree`, its clade's probability and the 95% interval of its age."""
    _posterior: Posterior | None = None

    def __post_init__(self) -> None:
        keep_codes(self)
        if self.last_date is not None:
            object.__setattr__(self, "unit", "years")

    def to_frame(self) -> "pd.DataFrame":
        """A row for each cell, with `date` where it is known and `share` for a pooled fit."""
        import pandas as pd

        columns = {
            "time": self.x,
            "effpop": self.effpop,
            "effpop025": self.effpop025,
            "effpop975": self.effpop975,
        }
        if self.last_date is not None:
            columns["date"] = self.last_date - self.x
        if self.share is not None:
            columns["share"] = self.share
        return pd.DataFrame(columns)

    def draw(self, count: int = 1000, *, rng: Seed = None) -> Draws:
        """Joint posterior draws of α and whole trajectories."""
        count, generator = _checks.whole("count", count, 1, 10**7), _checks.generator(rng)
        if self._posterior is not None:
            alpha, field = draw(self._posterior, count, generator)
        elif self.trace is not None:
            size = self.trace.log_precision.size
            chosen = generator.choice(size, count, replace=count > size)
            field = -self.trace.log_effpop.reshape(size, -1)[chosen]
            alpha = np.ones(count) if self.trace.alpha is None else self.trace.alpha.ravel()[chosen]
        else:
            raise InputError('draws need a fit made in Python, of one tree, by "exact" or "mcmc"')
        if self.alpha is not None and self.alpha.interval == "fixed":
            alpha = np.full(count, self.alpha.median)
        return Draws(None if self.alpha is None else alpha, population_sizes(field))

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        title: str | None = None,
        traj: Curve | None = None,
        figure: "Figure | None" = None,
    ) -> "Axes":
        """Ne(t) with its band, and the truth `traj` dashed; without `ax`, α's density too."""
        if ax is None:
            has_density = self.alpha is not None and self.alpha.density is not None
            ax, beside = trajectory.layout(figure, has_density)
            if beside is not None:
                self.plot_alpha(beside)
        heading = [] if title is None else [title]
        if self.share is not None:
            heading = [", ".join([*heading, f"{self.trees:,} trees pooled"])]
        if self.alpha is not None:
            heading.append(f"α = {self.alpha}")
        events = {name: getattr(self, name) for name in ("samp_times", "n_sampled", "coal_times")}
        trajectory.draw(
            ax,
            self.grid,
            (self.effpop025, self.effpop, self.effpop975),
            last_date=self.last_date,
            unit=self.unit or "branch-length units",
            heading=heading,
            events=None if self.coal_times is None else events,
            share=self.share,
            truth=traj,
        )
        return ax

    def plot_alpha(self, ax: "Axes | None" = None) -> "Axes":
        """α's posterior density."""
        alpha = self.alpha
        if alpha is None or alpha.x is None or alpha.density is None:
            raise InputError(
                'α has a posterior only when it is free and method is "exact" or "mcmc"'
            )
        return density.draw(ax, alpha.x, alpha.density, (alpha.lower, alpha.median, alpha.upper))

    def plot_trace(self, *, figure: "Figure | None" = None) -> "list[Axes]":
        """The chains of an MCMC fit, in a new figure."""
        if self.trace is None:
            raise InputError('only fit_mutations and a fit by method="mcmc" have a trace')
        middle = len(self.x) // 2
        panels = {
            "α": self.trace.alpha,
            "Clock rate": self.trace.clock_rate,
            "Root's age": self.trace.root_age,
            "log τ": self.trace.log_precision,
            f"log $N_e$ at time {self.x[middle]:.3g}": self.trace.log_effpop[:, :, middle],
        }
        shown = {label: draws for label, draws in panels.items() if draws is not None}
        return chains.draw(figure, shown, self.diagnostics["ess"], self.diagnostics["rhat"])

    @property
    def finding(self) -> str:
        """What the data say about superspreading, in a sentence."""
        return wording.finding(self.alpha, self.kingman_probability, self._is_binary)

    @property
    def _is_binary(self) -> bool:
        return self.mergers >= self.tips - 1

    def _rows(self) -> dict[str, str]:
        """The summary's lines, by their labels."""
        unit = f" {self.unit}" if self.unit else ""
        size = f"{self.tips:,} tips, {self.mergers:,} mergers, height {self.height:.4g}{unit}"
        if self.share is not None:
            size = f"{self.trees:,} trees pooled, {len(self.failures):,} failed; on average {size}"
        rows = {"tree": size}
        if self.clock_rate is None:
            rows["cleaned"] = str(self.cleaning)
        if self.alpha is not None:
            rows["α"] = str(self.alpha)
        if self.clock_rate is not None:
            each = "site" if self.sequence_length else "genome"
            rows["clock rate"] = (
                f"{self.clock_rate} a {each} and {'year' if unit else 'unit of time'}"
            )
        if self.omega is not None:
            rows["clock's ω"] = str(self.omega)
        if self.root_date is not None:
            rows["root's date"] = wording.dates(self.root_date)
        elif self.root_age is not None:
            rows["root's age"] = str(self.root_age)
        for name, at in (("Ne, latest", 0), ("Ne, oldest", -1)):
            rows[name] = (
                f"{self.effpop[at]:.4g} "
                f"(95% credible interval {self.effpop025[at]:.4g} to {self.effpop975[at]:.4g})"
            )
        if self.log_evidence is not None:
            rows["log evidence"] = f"{self.log_evidence:.2f}"
        if "ess" in self.diagnostics:
            ess, rhat = self.diagnostics["ess"], self.diagnostics["rhat"]
            rows["chains"] = f"smallest ESS {ess:,.0f}, largest R-hat {rhat:.3f}"
        return rows

    def __repr__(self) -> str:
        lines = [("finding", self.finding)] if self.kingman_probability is not None else []
        lines += [*self._rows().items(), *(("warning", text) for text in self.warnings)]
        lines += [("note", text) for text in self.notes]
        head = f"Λ-coalescent fit ({self.method}, {len(self.x):,} cells)"
        return "\n".join([head, *(f"  {name:<12} {text}" for name, text in lines)])
