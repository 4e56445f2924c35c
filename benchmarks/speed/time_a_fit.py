"""Times the `fit_mutations` of the package in a given folder. Its options come as JSON."""

import json
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import numpy as np


def main() -> None:
    sys.path[0] = sys.argv[1]
    import pyphylodyn_lambda as pl
    from pyphylodyn_lambda.inference.diagnostics import ess_and_rhat

    warnings.simplefilter("ignore", pl.AnalysisWarning)
    # Compiling and imports are not timed.
    pl.fit_mutations("((a:1,b:2):1,c:3);", clock_rate=1, cells=1, chains=1, time_limit=1e-9)
    with ThreadPoolExecutor(1) as one_core, mock.patch.object(time, "monotonic", time.process_time):
        options, start = json.load(sys.stdin), time.process_time()
        result = pl.fit_mutations(**{"rng": 1} | options, executor=one_core)
        seconds = time.process_time() - start
    trace = result.trace
    assert trace is not None
    names = "alpha", "log_precision", "clock_rate", "omega", "root_age"
    draws = np.array([*(getattr(trace, x) for x in names), *trace.log_effpop.transpose(2, 0, 1)])
    ess = ess_and_rhat(draws[np.ptp(draws, axis=(1, 2)) > 0])[0].min()
    converged = "not-converged" not in result.warning_codes
    print(
        json.dumps({"cpu_seconds": seconds, "ess_a_second": ess / seconds, "converged": converged})
    )


if __name__ == "__main__":
    main()
