"""Reproduce the paper: write its tables to docs/tables, and draw its figures in docs/pictures."""

import warnings
from importlib import import_module
from pathlib import Path

import pyphylodyn_lambda as pl

from .. import common

_PARTS = ("rates", "example", "viruses", "sardines", "rebuilt", "study")


def main() -> None:
    parser = common.study_parser(__doc__, trees=50)
    add = parser.add_argument
    add("--only", nargs="+", choices=_PARTS, default=_PARTS, help="run these parts alone")
    add("--iterations", type=int, default=2000, help="of the study's MCMC (default: 2000)")
    add("--sardines", type=Path, metavar="FASTA", help="the alignment; without it, simulate one")
    add("--years", type=Path, metavar="TABLE", help="the sardines' names, and a column 'date'")
    options = parser.parse_args()
    if (options.sardines is None) != (options.years is None):
        parser.error("--sardines and --years go together")
    warnings.simplefilter("ignore", pl.AnalysisWarning)
    for part in options.only:
        import_module(f"{__package__}.{part}").run(options)


if __name__ == "__main__":
    main()
