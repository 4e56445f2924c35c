"""What `check_resolution` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._types import FloatArray
from ..notices import keep_codes
from ..plots import resolution
from ..trees.cleaning import Cleaning
from .estimate import Estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEVEL = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class ResolutionCheck:
    p_value: float
    """The chance of so low an α from Kingman's coalescent with unresolved branches."""
    observed_alpha: Estimate
    """The tree's block-size estimate, which takes its multiple mergers as real."""
    kingman_alpha: Estimate
    """The estimates that collapsed Kingman trees show."""
    alpha: Estimate
    """The estimate that allows for collapsing."""
    mutations_per_branch: float
    true_alphas: FloatArray
    expected: FloatArray
    """The 2.5%, 50% and 97.5% points (rows) of the estimate under each of `true_alphas`."""
    cleaning: Cleaning
    warnings: tuple[str, ...]
    warning_codes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        keep_codes(self)

    @property
    def verdict(self) -> str:
        seen, null = self.observed_alpha.median, self.kingman_alpha.median
        figures = (
            f"α = {seen:.2f} here, {null:.2f} in collapsed Kingman trees, p = {self.p_value:.2g}"
        )
        if self.p_value <= _LEVEL:
            return (
                f"The tree has more multiple mergers than unresolved branches explain ({figures})."
            )
        return (
            "The tree is no evidence of superspreading: Kingman's coalescent with unresolved "
            f"branches explains it ({figures})."
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The estimate that each true α would give, against the tree's own."""
        adjusted = self.alpha.lower, self.alpha.median, self.alpha.upper
        seen = self.observed_alpha.median
        return resolution.draw(ax, self.true_alphas, self.expected, seen, adjusted, self.verdict)

    def __repr__(self) -> str:
        lines = [self.verdict, f"  α allowing for collapsing: {self.alpha}"]
        return "\n".join(lines + [f"  warning: {text}" for text in self.warnings])
