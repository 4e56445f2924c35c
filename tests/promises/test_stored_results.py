"""What a release stored opens whole."""

import numpy as np
import pandas as pd
import pytest
from promises import interface, record
from support import load

import pyphylodyn_lambda as pl
import r_compat

FOLDERS, RDS = (sorted(record.RELEASES.glob(f"*/{kind}/*")) for kind in ("folders", "rds"))
KINDS = {"tree": pl.Tree, "check": pl.ResolutionCheck, "bnpr": dict}


def named(path):
    return f"{path.parents[1].name}-{path.stem}"


@pytest.mark.parametrize("path", RDS, ids=named)
def test_a_result_stored_for_r_opens_whole(r, path):
    result = r_compat.read_rds(path)
    assert isinstance(result, KINDS.get(path.stem, pl.Fit))
    lost = r("""(lost <- function(old, new, at = "") {
      if (!is.list(old) || is.data.frame(old)) return(if (!identical(old, new)) at)
      kept <- setdiff(names(attributes(old)), c("names", "class", "format_version"))
      keys <- if (is.null(names(old))) seq_along(old) else names(old)
      c(
        unlist(lapply(kept, function(k) lost(attr(old, k), attr(new, k), paste(at, k)))),
        unlist(lapply(keys, function(k) lost(old[[k]], new[[k]], paste(at, k))))
      )
    })""")
    assert r_compat.from_r(lost(r["readRDS"](str(path)), r_compat.to_r(result))) is None
    assert repr(result)
    if isinstance(result, pl.Fit):
        np.testing.assert_array_equal(result.plot().lines[0].get_ydata()[1:-1], result.effpop)


@pytest.mark.parametrize("folder", FOLDERS, ids=named)
def test_a_folder_s_fields_keep_their_meaning(folder, tmp_path):
    interface.run_command(folder.name, tmp_path)
    old, new = (load(each / "summary.json") for each in (folder, tmp_path))
    for name in ("method", "tips", "mergers", "height", "last_date", "trees", "failures"):
        assert new[name] == old[name]
    assert new["alpha"] == pytest.approx(old["alpha"], abs=0.01)
    old, new = (pd.read_csv(each / "trajectory.csv") for each in (folder, tmp_path))
    # The MCMC's draws differ between processors.
    columns = ["time", "date"] if folder.name == "mcmc" else old.columns
    pd.testing.assert_frame_equal(new[columns], old[columns], rtol=1e-3)
