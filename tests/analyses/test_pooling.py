import gc
import signal
import subprocess
import sys
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster
from scipy.optimize import brentq
from support import SMALL, assert_bands_agree, band_sd, command, load, log_band, simulated

import pyphylodyn_lambda as pl
from pyphylodyn_lambda.analyses import pooling


def written(tmp_path, count, tips=30):
    path = tmp_path / "trees.nwk"
    path.write_text("".join(simulated(seed, tips).to_newick() + "\n" for seed in range(count)))
    return path


def test_copies_give_the_tree_s_fit():
    tree = simulated(1)
    one, pooled = pl.fit(tree), pl.fit_trees([tree] * 3)
    np.testing.assert_allclose(pooled.grid, one.grid)
    assert_bands_agree(log_band(pooled), log_band(one), band_sd(one), 0.002, 0.002)
    for end in ("median", "lower", "upper"):
        assert getattr(pooled.alpha, end) == pytest.approx(getattr(one.alpha, end), abs=1e-4)
    assert (pooled.trees, pooled.share.min()) == (3, 1)


def test_trees_that_disagree_give_their_mixture():
    tree = simulated(2, 200)
    tall = replace(tree, lengths=4 * tree.lengths)
    fits, pooled = (
        [pl.fit(each, 1.4, cells=20) for each in (tree, tall)],
        pl.fit_trees([tree, tall], 1.4, cells=20),
    )
    assert pooled.share.tolist() == [1] * 5 + [0.5] * 15
    assert band_sd(pooled)[1] > 1.5 * max(band_sd(fits[0])[5], band_sd(fits[1])[1])
    np.testing.assert_allclose(pooled.effpop[5:], fits[1].effpop[5:], rtol=1e-3)
    at = [fit._posterior.field.rows([cell]) for fit, cell in zip(fits, (5, 1), strict=True)]
    top = brentq(lambda f: sum(t.at(np.array([[f]]))[0, 0] for t in at) / 2 - 0.025, -20, 20)
    assert pooled.effpop975[1] == pytest.approx(np.exp(-top), rel=2e-3)


def test_dated_trees_are_aligned_by_date():
    trees = [pl.read_tree(SMALL, last_date=date) for date in (2020, 2021)]
    pooled = pl.fit_trees(trees, 1.5, cells=4)
    assert (pooled.last_date, pooled.share.tolist()) == (2021, [0.5, 1, 1, 0.5])


def test_failures_are_named_and_the_rest_kept():
    binary = "((a:1,b:1):1,c:2);"
    text = f"#NEXUS\nbegin trees;tree p={binary}tree q=((a:1;tree r={SMALL}tree s={binary}end;"
    with pytest.warns(pl.AnalysisWarning, match=r"2 of 4 trees failed.*tree 2 \(q\)"):
        pooled = pl.fit_trees(text, 2, cells=5)
    assert [(failure.number, failure.name) for failure in pooled.failures] == [(2, "q"), (3, "r")]
    assert pooled.trees == 2
    with pytest.raises(pl.InputError, match="none of the 1 trees"):
        pl.fit_trees([SMALL], 2)


def test_workers_change_nothing(tmp_path):
    path = written(tmp_path, 6)
    serial = pl.fit_trees(path, cells=10)
    with ThreadPoolExecutor(3) as executor:
        threaded = pl.fit_trees(pl.read_trees(path), cells=10, executor=executor, in_flight=2)
    np.testing.assert_array_equal(log_band(threaded), log_band(serial))
    assert command("fit", path, "--cells", 10, "--jobs", 2, "--out", tmp_path).returncode == 0
    assert load(tmp_path / "summary.json")["alpha"]["median"] == pytest.approx(
        serial.alpha.median, abs=1e-9
    )


def test_memory_does_not_grow_with_the_trees(monkeypatch):
    held, add = [], pooling.Mixture.add

    def watched(self, job, part):
        add(self, job, part)
        if job.number in (5, 35):
            gc.collect()
            held.append(tracemalloc.get_traced_memory()[0])

    monkeypatch.setattr(pooling.Mixture, "add", watched)
    tree = simulated(0, 2000)
    tracemalloc.start()
    try:
        pl.fit_trees((tree for _ in range(35)), 1.5, cells=10)
    finally:
        tracemalloc.stop()
    # Keeping each tree's statistics would add 60 kB a tree, and its marginals 10 kB.
    assert held[1] - held[0] < 30 * 5000


def test_dask_with_a_worker_killed_midway(tmp_path):
    path = written(tmp_path, 30)
    serial = pl.fit_trees(path, cells=30)
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        LocalCluster(n_workers=2, local_directory=tmp_path, **options) as cluster,
        Client(cluster) as client,
    ):
        victim = next(iter(cluster.workers.values()))
        pid, done, killed = victim.pid, threading.Semaphore(0), []
        executor = client.get_executor(pure=False)
        submit = executor.submit

        def counted(*arguments):
            future = submit(*arguments)
            future.add_done_callback(lambda _: done.release())
            futures.append(future)
            return future

        def kill():
            if all(done.acquire(timeout=60) for _ in range(4)):
                psutil.Process(pid).kill()
                killed.append(sum(not future.done() for future in futures))

        futures, executor.submit = [], counted
        killer = threading.Thread(target=kill)
        killer.start()
        pooled = pl.fit_trees(path, cells=30, executor=executor)
        killer.join()
        assert killed[0] > 0
        run = command(
            "fit", path, "--cells", 30, "--scheduler", cluster.scheduler_address, "--out", tmp_path
        )
    assert pooled.failures == ()
    np.testing.assert_allclose(log_band(pooled), log_band(serial), atol=1e-9)
    assert run.returncode == 0, run.stderr
    assert load(tmp_path / "summary.json")["alpha"]["median"] == pytest.approx(
        serial.alpha.median, abs=1e-9
    )


def test_ctrl_c_stops_the_workers(tmp_path):
    line = [
        "fit",
        written(tmp_path, 40),
        "--cells",
        "3000",
        "--jobs",
        "2",
        "--out",
        tmp_path / "out",
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "pyphylodyn_lambda", *line],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        while run.poll() is None and len(children := psutil.Process(run.pid).children()) < 3:
            time.sleep(0.1)
        time.sleep(0.5)
        run.send_signal(signal.SIGINT)
        assert run.communicate(timeout=60)[1] == "pyphylodyn-lambda: error: interrupted\n"
    assert run.returncode == 130
    alive = psutil.wait_procs(children, timeout=2)[1]
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in alive)
    assert not (tmp_path / "out").exists()
