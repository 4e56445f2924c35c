"""`fit_mutations` beside an earlier commit's, on outbreaks and on the speed tables' trees.

Each fit has one core, and ends when it converges or after a CPU minute. ESS is the smallest over
what both commits watch: α, τ, the rate, ω, the root's age and the cells.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import common
from ..agreement.real_data import LEE
from ..common import Row
from ..simulated import outbreaks
from ..simulated.sequences import counted
from .sampler import trees_by_size

_TIPS, _MINUTE = 250, 60
_SEEDS = range(1, 6)  # One tree's time to converge varies twofold by chance.


def _timed(source: Path, options: dict[str, Any], **more: Any) -> Row:
    line = [sys.executable, str(Path(__file__).with_name("time_a_fit.py")), str(source)]
    text = json.dumps(options | more, default=lambda x: getattr(x, "to_newick", x.__str__)())
    done = subprocess.run(line, input=text, stdout=subprocess.PIPE, text=True, check=True)
    return dict(json.loads(done.stdout))


def _pair(old: Path, options: dict[str, Any]) -> Row:
    then, now = _timed(old, options), _timed(common.ROOT, options, errors=0)
    row = {f"{name}_then": value for name, value in then.items()} | now
    return row | {"times_the_ess_a_second": now["ess_a_second"] / then["ess_a_second"]}


def outbreak(old: Path, rng: np.random.Generator, dispersion: float, share: float) -> list[Row]:
    found = outbreaks.outbreak(rng, _TIPS / share, dispersion)
    chosen = rng.choice(len(found.infected), _TIPS, replace=False)
    tree = counted(rng, outbreaks.genealogy(found, chosen), outbreaks.MUTATIONS_A_YEAR)
    options = {"data": tree, "metadata": outbreaks.sample_dates(found, chosen)}
    options["time_limit"] = _MINUTE
    defaults = {f"{name}_defaults": value for name, value in _timed(common.ROOT, options).items()}
    return [_pair(old, options) | defaults]


def _lee() -> dict[str, Any]:
    """Dated in mid-year, since the two commits read a bare year as different models."""
    table = pd.read_csv(LEE["metadata"], sep="\t", index_col=0).query("Dataset == 'Lee 2015'")
    return LEE | {"metadata": (table["Year of sampling"].astype(int) + 0.5).to_dict()}


def tree(old: Path, _: np.random.Generator, data: str, seed: int) -> list[Row]:
    row = _pair(old, (_lee() if data == "Lee" else trees_by_size()[data]) | {"rng": seed})
    return [row | {"times_as_long": row["cpu_seconds"] / row["cpu_seconds_then"]}]


def _tables(options: argparse.Namespace, old: Path) -> pd.DataFrame:
    settings: list[Row] = [
        {"data": name, "seed": seed}
        for name, seed in product(("Lee", *trees_by_size()), _SEEDS)
        if seed == 1 or name != "10,000 tips"
    ]
    if options.part == "outbreaks":
        design = product((0.1, 0.3, 1, math.inf), (0.02, 0.2))
        settings = [{"dispersion": k, "share": share} for k, share in design]
    study: Any = partial(outbreak if options.part == "outbreaks" else tree, old)
    study.__name__ = options.part
    return common.replicate(
        study, settings, options.trees if "share" in settings[0] else 1, options
    )


def main() -> None:
    parser = common.study_parser(__doc__, trees=4)
    parser.add_argument("part", choices=["outbreaks", "trees"])
    parser.add_argument("--commit", default="c46a86f")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        line = ["git", "archive", options.commit, "pyphylodyn_lambda"]
        archive = subprocess.run(line, capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        table = _tables(options, Path(folder))
    common.save(f"mixing_{options.part}", table)
    print("Median ratio of ESS a second:", table.times_the_ess_a_second.median())


if __name__ == "__main__":
    main()
