import dendropy
import numpy as np
import pandas as pd
import pytest
from support import assert_same_statistics, load, run

import pyphylodyn_lambda as pl

LABELS = ["A/Genève/1|2020", "two words", "it's", "a_b", "e(1),x", "7"]
TREE = "(('A/Genève/1|2020':2,'two words':0,'it''s':5):3,(a_b:4,'e(1),x':1):2,7:1);"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mutations")
    (folder / "tree").write_text(TREE)
    dates = [2020.5, 2020.1, 2021.0, 2020.8, 2020.2, 2019.6]
    pd.DataFrame({"name": LABELS, "date": dates}).to_csv(folder / "dates", index=False)
    given = ["--metadata", folder / "dates", "--clock-rate", 5, "--clock-rate-sd", 1, "--cells", 3]
    more = ["--growth", 2020, "2020-12-01", "--jobs", 1, "--strict"]
    assert run("fit-mutations", folder / "tree", *given, *more, "--out", folder / "out") == 0
    return folder / "out"


def test_the_summary_and_the_log(folder):
    summary, result = load(folder / "summary.json"), pl.load(folder)
    assert summary["kingman_probability"] == result.kingman_probability
    assert summary["root_date"]["median"] == pytest.approx(2021 - summary["root_age"]["median"])
    assert summary["growth"][0]["median"] == result.growth(2020, "2020-12-01").median
    log = pd.read_csv(folder / "trace.log", sep="\t")
    assert (
        log.columns[0] == "state" and (np.diff(log.state) == 1).all() and log.notna().all(axis=None)
    )
    np.testing.assert_allclose(log.clock_rate, result.trace.clock_rate.ravel(), rtol=1e-6)


def test_dendropy_and_we_read_the_trees(folder):
    result = pl.load(folder)
    for name, expected in (
        ("posterior.trees", result.genealogies),
        ("summary.tree", [result.tree]),
    ):
        theirs = dendropy.TreeList.get(path=folder / name, schema="nexus")
        assert len(theirs) == len(expected)
        assert sorted(taxon.label for taxon in theirs.taxon_namespace) == sorted(LABELS)
        assert theirs[-1].length() == pytest.approx(expected[-1].lengths.sum())
        ours = pl.read_tree(folder / name, index=-1, collapse_below=0)
        assert ours.last_date == pytest.approx(2021)
        assert_same_statistics(ours, expected[-1])
    assert float(theirs[0].seed_node.annotations["posterior"].value) == 1


def test_ape_reads_the_trees(r, folder):
    result = pl.load(folder)
    trees, summary = (
        r("ape::read.nexus")(str(folder / name)) for name in ("posterior.trees", "summary.tree")
    )
    assert len(trees) == len(result.genealogies)
    assert sum(summary.rx2("edge.length")) == pytest.approx(result.tree.lengths.sum())
    assert {"A/Genève/1|2020", "a_b", "7"} <= set(summary.rx2("tip.label"))


def test_strict_leaves_not_even_a_checkpoint(tmp_path):
    (tmp_path / "tree").write_text("((a_2020.5:3,b_2020.1:0,c:1):2,(d_2020.3:4,e_2019.2:0):1);")
    line = ["fit-mutations", tmp_path / "tree", "--clock-rate", 3, "--time-limit", 1e-9, "--strict"]
    assert run(*line, "--out", tmp_path / "new" / "out") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["tree"]
