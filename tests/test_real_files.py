import re

import dendropy
import numpy as np
import plain
import pytest
from support import (
    arguments_of,
    assert_bands_agree,
    assert_same_statistics,
    band_sd,
    load,
    log_band,
)

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.cli import main

NEWICK = ["mmctime_SIMULATED_beta_tree72.nwk", "phylodyn_NY_flu.nwk"]
NEXUS = [
    "beast1_mcc_h1n1pdm_negative_branches.mcc",
    "beast_mcc_newyork_flu.tree",
    "beast_posterior_hcv.trees",
    "lsd2_h1n1.date.nexus",
    "lsd2_hivB_uk_large_timetree.nexus",
    "nextstrain_download_rsvA_2y_timetree.nexus",
    "treetime_h3n2_timetree.nexus",
]
FILES = [*NEWICK, *NEXUS, "auspice_v1_evd68_tree.json", "auspice_v2_rsvA.json"]


def test_every_file_is_listed(real_trees):
    assert set(load(real_trees / "expected.json")) == set(FILES)


@pytest.mark.parametrize("name", FILES)
def test_figures_and_command(real_trees, tmp_path, name):
    expected = load(real_trees / "expected.json")[name]
    tree = pl.read_tree(real_trees / name, index=-1)
    sizes = pl.summarize_multif_phylo(tree).block_sizes
    assert ((sizes > 2).sum(), sizes.max()) == (
        expected["multiple_mergers"],
        expected["largest_block"],
    )
    assert tree.warning_codes == (("minimum-length",) if "hivB" in name else ())
    options = ["--tree", "-1", "--method", "block-size", "--out", str(tmp_path)]
    assert main(["fit", str(real_trees / name), *options]) == 0
    summary = load(tmp_path / "summary.json")
    assert (summary["tips"], summary["mergers"]) == (expected["tips"], expected["mergers"])
    assert summary["height"] == pytest.approx(expected["height"], abs=1e-6)
    assert summary["alpha"]["median"] == pytest.approx(
        expected["block_size_mle_corrected"], abs=1e-4
    )


# DendroPy refuses the labels in two of the files.
@pytest.mark.parametrize(
    "name", [n for n in NEWICK + NEXUS if "hivB" not in n and "download" not in n]
)
def test_dendropy_agrees(real_trees, name):
    schema = "newick" if name in NEWICK else "nexus"
    theirs = dendropy.Tree.get(path=real_trees / name, schema=schema, preserve_underscores=True)
    ours = pl.read_tree(real_trees / name, index=0)
    assert ours.tip_labels == tuple(leaf.taxon.label for leaf in theirs.leaf_nodes())
    tips, mergers = plain.dendropy_events(theirs)
    found = pl.summarize_multif_phylo(ours)
    np.testing.assert_allclose(np.repeat(found.samp_times, found.n_sampled), tips, atol=1.1e-6)
    np.testing.assert_allclose(found.coal_times, mergers[:, 0], atol=1e-6)
    np.testing.assert_array_equal(np.sort(found.block_sizes), np.sort(mergers[:, 1]))


def test_augur_equals_its_export(real_trees):
    tree = pl.read_tree(
        real_trees / "augur_rsvA_tree.nwk", node_data=real_trees / "augur_rsvA_branch_lengths.json"
    )
    assert_same_statistics(tree, real_trees / "auspice_v2_rsvA.json")


def test_phylodyn_fits(real_trees):
    for name, case in load(real_trees / "phylodyn_fits.json").items():
        ours = getattr(pl, case["call"])(real_trees / case["tree"], **arguments_of(case))
        # τ has two modes under Kingman, and INLA's answer depends on its search.
        limits = (1, 1) if name == "flu_kingman" else (0.1, 0.25)
        assert_bands_agree(log_band(ours), log_band(case), case["sd_log"], *limits)


@pytest.mark.parametrize("name", FILES)
def test_doubling_the_resolution_moves_nothing(real_trees, name):
    tree = pl.read_tree(real_trees / name, index=-1)
    usual, fine = pl.fit(tree), pl.fit(tree, resolution=2)
    assert_bands_agree(log_band(usual), log_band(fine), band_sd(fine), 0.05, 0.05)
    assert not any("converged" in text for text in usual.warnings)


def test_posterior_sample_pools_from_the_command(real_trees, tmp_path):
    options = ["--burn-in", "0.1", "--max-trees", "8", "--out", str(tmp_path)]
    assert main(["fit", str(real_trees / "beast_posterior_hcv.trees"), *options]) == 0
    summary = load(tmp_path / "summary.json")
    assert (summary["trees"], summary["tips"], summary["failures"]) == (8, 63, [])


def test_lsd2_s_minimum_length_is_undone(real_trees):
    result = pl.fit(real_trees / "lsd2_hivB_uk_large_timetree.nexus")
    assert re.match(r"9,256 inner .* collapse_below=0.00274 .* α is then 1.699", result.warnings[0])
