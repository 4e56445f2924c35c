"""`fit_mutations` on public data, from the files as they are, beside what others published.

`PYPHYLODYN_MUTATIONS` and `PYPHYLODYN_TREES` name the folders. The published intervals are those of
MMCTime (Helekal, Koskela and Didelot) and of BEAST 2 (as run for the Delphy paper). Neither
has errors on the tips, so they are left out here.
"""

import argparse
import os
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

import pyphylodyn_lambda as pl

from .. import common

TREES = Path(os.environ.get("PYPHYLODYN_TREES", common.ROOT.parent / "shared" / "trees"))
FOLDER = Path(os.environ.get("PYPHYLODYN_MUTATIONS", TREES.parent / "mutations"))
SEQUENCES, TB_SITES = FOLDER.parent / "sequences", 4_411_532
LEE: dict[str, Any] = {
    "data": FOLDER / "tb_lee_mutations.nwk",
    "metadata": FOLDER / "tb_dates.tsv",
    "cells": 1,
}
SARS_COV_2: dict[str, Any] = {
    "data": FOLDER / "sarscov2_iqtree.nwk",
    "metadata": FOLDER / "sarscov2_dates.csv",
    "sequence_length": 29_903,
}
EBOLA: dict[str, Any] = {
    "data": FOLDER / "ebola_iqtree.nwk",
    "metadata": FOLDER / "ebola_dates.csv",
    "sequence_length": 18_959,
}
_AS_BEAST = {"alpha": 2, "clock": "strict", "cells": 20}
_PUBLISHED = {
    "Lee": {"alpha": (1.30, 1.71), "clock_rate": (0.276, 0.438), "root_age": (83.5, 137.2)},
    **{
        f"Lee, {name}": {
            "clock_rate": (0.276 / TB_SITES, 0.438 / TB_SITES),
            "root_age": (83.5, 137.2),
        }
        for name in ("alignment", "VCF")
    },
    "Lee, Kingman": {"clock_rate": (0.294, 0.486), "root_age": (77.7, 130.5)},
    "Cholera, Kingman": {"clock_rate": (4.84 / 7556, 6.80 / 7556), "root_age": (10.35, 12.54)},
    "Bainomugisa": {"clock_rate": (0.057, 0.763)},
    **{
        f"{name}, Kingman": {"clock_rate": (1.37e-3, 3.20e-3), "root_age": (0.260, 0.357)}
        for name in ("Ebola", "Ebola's alignment")
    },
    "SARS-CoV-2, Kingman": {"clock_rate": (8.87e-4, 11.2e-4), "root_age": (0.376, 0.490)},
}


def cholera() -> dict[str, Any]:
    table = pd.read_csv(FOLDER / "cholera_metadata.csv")
    return {
        "data": FOLDER / "cholera_snps.nwk",
        "metadata": FOLDER / "cholera_metadata.csv",
        "where": {"country": "Argentina"},
        "drop": table.id[table.day.isna() & (table.country == "Argentina")].tolist(),
        "sequence_length": 7556,
    }


def _cases() -> dict[str, dict[str, Any]]:
    snps = {"sequence_length": TB_SITES, "cells": 1}
    return {
        "Lee": LEE,
        "Lee, alignment": snps
        | {"data": SEQUENCES / "tb_Lee2015.fasta.xz", "metadata": SEQUENCES / "tb_dates.tsv"},
        "Lee, VCF": snps
        | {
            "data": SEQUENCES / "tb_lee_2015.vcf.xz",
            "metadata": SEQUENCES / "tb_lee_2015_metadata.tsv",
        },
        "Lee, Kingman": LEE | {"alpha": 2},
        "Cholera, Kingman": cholera() | {"alpha": 2, "cells": 1},
        "Bainomugisa": LEE | {"data": FOLDER / "tb_bainomugisa_mutations.nwk"},
        "Ebola, Kingman": EBOLA | _AS_BEAST,
        "Ebola's alignment, Kingman": EBOLA | _AS_BEAST | {"data": FOLDER / "ebola.fasta.xz"},
        "SARS-CoV-2, Kingman": SARS_COV_2 | _AS_BEAST,
    }


def _row(name: str, options: dict[str, Any]) -> common.Row:
    result = pl.fit_mutations(**options, errors=0, rng=1)
    row: common.Row = {"data": name, "tips": result.tips}
    for field in ("alpha", "clock_rate", "root_age"):
        found = getattr(result, field)
        row |= {field: found.median, f"{field}_lower": found.lower, f"{field}_upper": found.upper}
    inside = [low <= row[field] <= high for field, (low, high) in _PUBLISHED.get(name, {}).items()]
    warned = " ".join(result.warning_codes)
    return row | {"inside_published": all(inside) if inside else None, "warnings": warned}


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    warnings.simplefilter("ignore", pl.AnalysisWarning)
    rows = []
    for name, options in _cases().items():
        rows.append(_row(name, options))
        print(rows[-1], flush=True)
    common.save("real_data", pd.DataFrame(rows))


if __name__ == "__main__":
    main()
