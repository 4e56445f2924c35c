import os

import numpy as np
from support import contents, run

import pyphylodyn_lambda as pl


def test_simulate(tmp_path, capsys):
    options = [
        "--alpha",
        1.5,
        "--tips",
        "7,3",
        "--times",
        "0,2",
        "--traj",
        "exp",
        "--set",
        "rate=2",
    ]
    assert run("simulate", *options, "--seed", 1, "--trees", 2) == 0
    assert run("simulate", *options, "--seed", 1, "--trees", 2, "--out", tmp_path / "t") == 0
    assert capsys.readouterr().out == (tmp_path / "t").read_text()
    found = pl.summarize_multif_phylo(pl.read_tree(tmp_path / "t", index=1))
    np.testing.assert_allclose([found.samp_times, found.n_sampled], [[0, 2], [7, 3]], atol=1e-9)
    before = contents(tmp_path)
    assert run("simulate", *options, "--set", "rate=-1", "--out", tmp_path / "t") == 1
    assert "never merge" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    assert run("simulate", "--alpha", 1, "--tips", 3, "--out", pipe) == 0
    assert pl.read_tree(os.read(reader, 4096).decode()).tips == 3
    os.close(reader)
    assert pipe.is_fifo()
