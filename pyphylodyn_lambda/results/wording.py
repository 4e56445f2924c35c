"""Results in words."""

from ..trees.formats.date_text import as_day
from .estimate import Estimate


def date(year: float, span: float) -> str:
    """As a day where the `span` around it is short enough for days to matter."""
    return as_day(year).isoformat() if span < 3 and 1000 <= year < 9999 else f"{year:.1f}"


def dates(estimate: Estimate) -> str:
    span = estimate.upper - estimate.lower
    median, lower, upper = (
        date(v, span) for v in (estimate.median, estimate.lower, estimate.upper)
    )
    return f"{median} (95% {estimate.interval} interval {lower} to {upper})"


def finding(alpha: Estimate | None, kingman: float | None, binary: bool) -> str:
    if alpha is None:
        return "The Λ-measure was given, so this fit says nothing about superspreading."
    if alpha.interval == "fixed":
        return f"α was held at {alpha.median:g}, so this fit says nothing about superspreading."
    figures = f"α = {alpha.median:.2f}, 95% interval {alpha.lower:.2f} to {alpha.upper:.2f}"
    if kingman is None:
        if binary:
            return (
                f"The tree has no multiple mergers, and so no sign of superspreading ({figures})."
            )
        return (
            f"Taken as known, the tree has multiple mergers ({figures}), which are superspreading "
            "only if they are not unresolved branches."
        )
    chance = "under 0.01" if kingman < 0.01 else "over 0.99" if kingman > 0.99 else f"{kingman:.2f}"
    if kingman < 0.05:
        verdict = "are strong evidence of multiple mergers, as superspreading makes them"
    elif kingman < 0.25:
        verdict = "lean towards multiple mergers, but do not establish superspreading"
    elif kingman < 0.75:
        verdict = "cannot tell superspreading from Kingman's coalescent"
    else:
        verdict = "are no evidence of superspreading"
    return f"The mutations {verdict} (probability of Kingman {chance}; {figures})."
