import gc
import pickle
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import HET100, REFERENCE, SMALL, assert_same_statistics, ladder, simulated

import pyphylodyn_lambda as pl
import r_compat
from r_compat import from_r, to_r
from r_compat.objects.to_rvalue import encode

RDS = REFERENCE / "het100_exp__default.rds"
RANDOM = """{{
  set.seed({seed}); tree <- ape::di2multi(ape::rtree(30), 0.3)
  tree$node.label <- c(NA, "", paste0("n\\u00e9", seq_len(tree$Nnode - 2)))
  tree$tip.label[1:5] <- c(NA, "NA", "\\u65e5\\u672c", "a'); stop('x",
    iconv("\\u00e9", "UTF-8", "latin1"))
  tree$edge.length[1:2] <- c(NA, NaN); tree$root.edge <- runif(1); tree
}}"""


@pytest.mark.parametrize(
    "code",
    [
        *(
            f"get(data({name}, package = 'ape'))"
            for name in ("bird.orders", "bird.families", "chiroptera")
        ),
        "ape::read.tree(text = get(data(hivtree.newick, package = 'ape')))",
        *(RANDOM.format(seed=seed) for seed in range(5)),
        "ape::read.tree(text = '(a:1,b:2);')",
        "ape::reorder.phylo(ape::rcoal(9), 'postorder')",
        "ape::compute.brlen(ape::stree(30000, 'left'), 1)",
        "{ t <- ape::rtree(4); t$node.label <- c(1, NA, 0.5); t$mine <- list(1); t$Nnode <- 3; t }",
        "ape::rmtree(3, 5)",
        "ape::.compressTipLabel(setNames(ape::rmtree(2, 5), c('x', 'x')))",
        "list(values = 0.5, probs = 1)",
        "list(a = NULL, b = c(1L, NA), c = c(x = TRUE))",
        "list(d = list('p', 1), e = NA_character_, f = sum, g = y ~ x, h = globalenv())",
        "data.frame(a = factor(c('u', NA)), b = c('p', NA), c = c(NA, 2L), d = c(TRUE, NA))[2:1, ]",
        f"readRDS('{RDS}')",
    ],
)
def test_r_to_python_and_back_is_identical(r, code):
    value = r(code)
    assert r["identical"](to_r(from_r(value)), value)[0]


def test_values_arrive_as_they_are(r):
    tree = from_r(r(RANDOM.format(seed=1)))
    assert tree.tip_labels[:5] == (None, "NA", "日本", "a'); stop('x", "é")
    bare = to_r(replace(tree, extras={}))
    assert list(r("function(t) is.nan(t$edge.length[1:2])")(bare)) == [False, True]
    assert from_r(bare) == tree
    scaled = replace(tree, lengths=np.ones(len(tree.edges)))
    assert set(to_r(scaled).rx2("edge.length")) == {1}


@pytest.mark.parametrize(
    "text", [SMALL, "(a:1,'é b':2)r:0.5;", ladder(30_000)], ids=["small", "two", "deep"]
)
def test_python_to_r_and_back_is_equal(r, text):
    tree = pl.read_tree(text, last_date=2020.5, collapse_below=1e-3)
    assert from_r(to_r(tree)) == tree
    assert from_r(to_r([tree, tree])) == [tree, tree]


def test_ape_sees_the_same_tree(r):
    for seed in range(5):
        tree = simulated(seed)
        theirs = r("ape::read.tree")(text=tree.to_newick())
        assert r("function(a, b) isTRUE(all.equal(unclass(a), unclass(b)))")(to_r(tree), theirs)[0]
        assert_same_statistics(r("ape::write.tree")(to_r(tree), digits=15)[0], tree)


def test_many_conversions_lose_no_references(r):
    trees = r("ape::rmtree(300, 4)")
    gc.collect()  # Other tests' garbage holds references too.
    before = sys.getrefcount(None)
    assert r["identical"](to_r(from_r(trees)), trees)[0]
    assert sys.getrefcount(None) > before - 300


def results():
    serial = simulated(1, 60, span=5)
    events = pl.beta_coalsim(0, 5, 1.5, pl.exp_traj, rng=1)
    return [
        pl.summarize_multif_phylo("((a:1,b:1):0,c:1);"),
        events,
        pl.generate_newick_multif(events, rng=1),
        pl.BNPR_Lambda(serial, 1.5, pref=True, fns=[np.exp], derivative=True),
        pl.posterior_beta_coal_hybrid(SMALL),
        pl.posterior_beta_coal_MCMC_w_sHMC(SMALL, 30, 10, rng=1),
        pl.fit(serial),
        pl.fit(serial, cells=5).growth(0, 1),
        pl.fit(serial, cells=5, pref=True, covariates={"time": [0, 2, 99], "x": [0, 1, 0]}, rng=1),
        pl.fit_mutations("((a:1,b:0,c:2):2,d:3);", clock_rate=1, cells=1, time_limit=1e-3, rng=1),
        pl.fit(SMALL, method="mcmc", iterations=20, cells=4, rng=1),
        pl.fit_trees([SMALL, "(a:1);"], 1.5, cells=4),
        pl.check_resolution(SMALL, clock_rate=1, sequence_length=2, simulations=40, rng=1),
    ]


def test_results_of_every_kind_round_trip_and_save(r, tmp_path):
    path = tmp_path / "a'); stop(\"é.rds"
    for result in results():
        r_compat.write_rds(result, path)
        for back in (from_r(to_r(result)), pickle.loads(pickle.dumps(r_compat.read_rds(path)))):
            assert type(back) is type(result)
            assert encode(back) == encode(result)
    assert back.verdict == result.verdict


def test_our_fit_has_phylodyn_s_names_order_and_types(r):
    shape = r("""(shape <- function(x) list(
      typeof(x), class(x), names(x), dimnames(x), dim(x),
      if (is.list(x)) lapply(x, shape) else length(x)
    ))""")
    assert r["identical"](shape(to_r(pl.BNPR_Lambda(HET100, 1.5))), shape(r["readRDS"](str(RDS))))[
        0
    ]
    theirs = r_compat.read_rds(RDS)
    assert isinstance(theirs.summary, pd.DataFrame)
    assert pl.envelope_new(theirs, pl.exp_traj).avg == 1


def test_functions_take_r_objects(r):
    phylo = r("ape::read.tree")(text=SMALL)
    np.testing.assert_allclose(pl.fit(phylo).effpop, pl.fit(SMALL).effpop)
    expected = pl.BNPR_Lambda(SMALL, 1).effpop
    for density in (r["dunif"], r("function(x) if (x < 2) 1 else 0"), from_r(to_r(lambda x: 1))):
        np.testing.assert_allclose(pl.BNPR_Lambda(phylo, None, density).effpop, expected, rtol=1e-6)
    assert pl.fit_trees(r("ape::rmtree(2, 6)"), cells=5).trees == 2
    density = to_r({"f": lambda x: 2 * x})
    gc.collect()
    assert r("function(m) { gc(); integrate(m$f, 0, 1)$value }")(density)[0] == pytest.approx(1)
    assert from_r(to_r(np.exp)) is np.exp
    with pytest.raises(pl.TreeError, match="not a rooted tree"):
        pl.fit(r("{ t <- ape::rtree(5); t$edge[2, 2] <- 1L; t }"))


def test_converter_is_local(r):
    from rpy2 import robjects

    tree = pl.read_tree(SMALL)
    with (robjects.default_converter + r_compat.converter).context():
        assert r("ape::drop.tip")(tree, "a").tips == 6
        assert r["identity"]([tree, tree]) == [tree, tree]
        assert r["identity"](pl.BNPR_Lambda(tree, 1)).summary.shape == (100, 6)
        assert isinstance(r("list(a = 1)"), robjects.ListVector)
    assert isinstance(r("ape::rtree(3)"), robjects.ListVector)


def test_bad_rds(r, tmp_path):
    path = tmp_path / "fit.rds"
    path.write_bytes(RDS.read_bytes()[:500])
    with pytest.raises(pl.InputError, match="not a whole"):
        r_compat.read_rds(path)
    for value in ({"x": object()}, {"density": np.exp}):
        with pytest.raises(pl.InputError):
            r_compat.write_rds(value, path)
    assert path.stat().st_size == 500


def test_values_as_r_holds_them(r):
    assert pl.read_tree(r(f'structure("{HET100}", class = c("fs_path", "character"))')).tips == 100
    assert pl.fit(r(f'c(tree = "{HET100}")'), r("c(a = 1.5)"), cells=r("5")).alpha.median == 1.5
    with pytest.raises(pl.InputError, match="alpha must be"):
        pl.fit(SMALL, r("quote(a)"))
    dated = to_r(pl.read_tree("((a:2.5,b:0.5):1,c:1.2);", last_date=2020.5))
    assert from_r(r("ape::drop.tip")(dated, "a")).last_date == 2018.5


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_a_measure_written_in_r_is_refused_an_executor(r, kind):
    with kind(1) as executor, pytest.raises(pl.InputError, match="written in R"):
        pl.fit_trees([SMALL], measure=r["dunif"], executor=executor)
