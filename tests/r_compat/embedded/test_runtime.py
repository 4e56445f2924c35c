import os
import subprocess
import sys

from r_compat.embedded import runtime


def python(code, **environment):
    env = {name: value for name, value in os.environ.items() if name != "R_HOME"} | environment
    return subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)


def test_the_core_imports_nothing_that_it_need_not():
    code = "import sys, pyphylodyn_lambda.cli; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = set(python(code).stdout.split())
    assert "numpy" in loaded
    assert not loaded & {"r_compat", "rpy2", "matplotlib", "arviz_stats", "distributed"}


def test_missing_r_has_its_message():
    assert "R is not installed" in python("import r_compat; r_compat.to_r(1)", PATH="").stderr


def test_missing_rpy2_and_packages_have_theirs(r, tmp_path):
    code = "import sys, r_compat; sys.modules['rpy2'] = None; r_compat.to_r(1)"
    assert "rpy2 is not installed: pip install" in python(code).stderr
    assert (
        "cannot start this R"
        in python("import r_compat; r_compat.to_r(1)", R_HOME=str(tmp_path)).stderr
    )
    for name in ("ape", "phylodyn", "INLA"):
        hidden = "runtime.r_function('function() .libPaths(character(), include.site = FALSE)')()"
        message = python(
            f"from r_compat.embedded import runtime; {hidden}; runtime.require('{name}')"
        ).stderr
        assert f"{name} is not installed: {runtime._CURES[name]}" in message


def test_starting_r_leaves_the_library_path_as_it_was(r):
    code = "import os, r_compat; r_compat.to_r(1); print(os.environ.get('LD_LIBRARY_PATH'))"
    assert python(code, LD_LIBRARY_PATH="/users/own").stdout == "/users/own\n"
