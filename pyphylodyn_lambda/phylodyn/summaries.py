"""A tree's statistics, and α from its block sizes."""

from typing import Any

from .. import _checks
from ..genealogy import BINARY_NOTE, Genealogy
from ..notices import Notice, warn
from .quirks import block_size_mle, described, genealogy_of, warn_of_split_times
from .record import Record


def statistics(genealogy: Genealogy, *names: str) -> dict[str, Any]:
    return {name: getattr(genealogy, name).copy() for name in names}


def summarize_multif_phylo(tree: Any) -> Record:
    """`block_sizes`, `samp_times`, `n_sampled` and `coal_times` of the cleaned tree."""
    genealogy = genealogy_of(tree)
    warn_of_split_times(genealogy)
    fields = statistics(genealogy, "block_sizes", "samp_times", "n_sampled", "coal_times")
    return described(Record(fields), genealogy)


def summarize_phylo(phy: Any) -> Record:
    """`samp_times`, `n_sampled` and `coal_times` for Kingman's model: short branches are kept."""
    genealogy = genealogy_of(phy, collapse=False)
    warn_of_split_times(genealogy)
    if not genealogy.is_binary:
        warn(
            Notice(
                "multiple-mergers",
                "The tree has multiple mergers, whose sizes only summarize_multif_phylo reports.",
            )
        )
    return described(
        Record(statistics(genealogy, "samp_times", "n_sampled", "coal_times")), genealogy
    )


def beta_coal_block_size_alpha_mle(tree: Any, *, corrected: bool = False) -> float:
    """The α that makes the block sizes most likely; 2 for a binary tree.

    By default, as in phylodyn, every tip counts as present from time 0 and the search stops at
    1.99. `corrected=True` uses the lineages really present.
    """
    corrected = _checks.flag("corrected", corrected)
    genealogy = genealogy_of(tree)
    if genealogy.is_binary:
        warn(BINARY_NOTE)
    return block_size_mle(genealogy, corrected)
