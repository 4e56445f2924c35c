import subprocess

from support import ROOT

import pyphylodyn_lambda as pl

PACKAGE = ROOT / "r_compat" / "rpkg"


def run(line, folder, environment):
    done = subprocess.run(line, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_own_tests_pass_from_a_plain_rscript(r_library):
    assert "FAIL 0 | WARN 0 | SKIP 0" in run(
        ["Rscript", "testthat.R"], PACKAGE / "tests", r_library
    )


def test_r_cmd_check(r_library, tmp_path):
    run(["R", "CMD", "build", PACKAGE], tmp_path, r_library)
    archive = f"pyphylodynLambda_{pl.__version__}.tar.gz"
    # The tests run above. An empty list of repositories keeps the check off the network.
    (tmp_path / "src" / "contrib").mkdir(parents=True)
    (tmp_path / "src" / "contrib" / "PACKAGES").touch()
    (tmp_path / "profile").write_text(f"options(repos = c(CRAN = '{tmp_path.as_uri()}'))\n")
    environment = r_library | {"R_PROFILE_USER": str(tmp_path / "profile")}
    report = run(["R", "CMD", "check", "--no-manual", "--no-tests", archive], tmp_path, environment)
    assert "Status: OK" in report, report
