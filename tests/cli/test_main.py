import os

from support import command, run

import pyphylodyn_lambda as pl


def test_an_ascii_terminal_gets_the_symbols_spelled_out():
    done = command("fit", "--help", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "Estimate alpha and Ne(t)" in done.stdout


def test_version(capsys):
    assert run("--version") == 0
    assert capsys.readouterr().out == f"pyphylodyn-lambda {pl.__version__}\n"
