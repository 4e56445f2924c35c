"""Compiling and Numba's cache, on a small function that stands in for the sampler."""

import os
import signal
import subprocess
import sys

import pytest

_SMALL = """
import numba

def _compile():
    def advance(chain, rng, thin, draws, shelf):
        return thin + 41
    return numba.njit(cache=True)(advance)

advance = _compile()
"""
_RUN = """if True:
    import sweep
    from pyphylodyn_lambda.inference.genealogies import first_run
    first_run.advance = sweep.advance
    first_run.prepare(0)
    print(len(sweep.advance.signatures))
"""


def compiles(folder):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    line = [sys.executable, "-c", _RUN]
    done = subprocess.run(line, cwd=folder, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "1\n"), done.stderr
    return "Compiling the sampler" in done.stderr


@pytest.mark.parametrize("kind", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_afresh(kind, tmp_path):
    (tmp_path / "sweep.py").write_text(_SMALL)
    assert compiles(tmp_path)
    (file,) = tmp_path.rglob(f"*.{kind}")
    whole = file.read_bytes()
    file.write_bytes(whole[:200] + bytes(2000) + whole[2200:])
    assert compiles(tmp_path) and not compiles(tmp_path)


def test_ctrl_c_while_the_real_sampler_compiles(tmp_path):
    (tmp_path / "tree").write_text("((a:1,b:2):1,c:3);")
    code = """if True:
        import signal, sys
        from pyphylodyn_lambda.cli import main
        signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
        sys.exit(main("fit-mutations tree --clock-rate 1 --out out".split()))"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    with subprocess.Popen(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, stderr=subprocess.PIPE
    ) as command:
        assert command.stderr.readline().startswith(b"Compiling the sampler")
        command.send_signal(signal.SIGINT)
        assert command.communicate()[1] == b"pyphylodyn-lambda: error: interrupted\n"
    assert command.returncode == 130 and not list(tmp_path.rglob("*advance*.nbc"))
