import numpy as np
import pandas as pd
import pytest

from benchmarks.paper import sardines, study


def test_methods_that_tie_share_a_tree():
    methods = ["block-size", "hybrid", "mcmc", "exact"]
    estimates = [2, 2, 1.2, 1.3, 1.1, 1.3, 1.7, 1.75]
    table = pd.DataFrame(
        {"method": 2 * methods, "estimate": estimates, "alpha": 1.8, "traj": "exp"}
    )
    shares = study._nearest(table).set_index(["among", "method"])
    assert shares.ours["the paper's three"].tolist() == [0.25, 0.25, 0.5]
    assert shares.ours["all four"].tolist() == [0.25, 0.25, 0, 0.5]
    assert np.isnan(shares.paper["all four"]).all() and shares.paper.iloc[2] == 0.409


def test_genbank_s_names_find_their_years(tmp_path):
    alignment, years = tmp_path / "a.fasta", tmp_path / "years.csv"
    alignment.write_text(">LC1.1 Sardinops, control region\nAC-t\n>LC2\nACGT\n")
    years.write_text("\ufeffaccession;date\nLC2.1;2012\nLC1;1990\n", "utf-8")
    assert sardines.read(alignment, years) == (
        {"LC1": "ACNT", "LC2": "ACGT"},
        {"LC1": 1990, "LC2": 2012},
    )
    years.write_text("accession,date\nLC2,2012\n")
    with pytest.raises(SystemExit, match=r"no year.*LC1"):
        sardines.read(alignment, years)
