"""The files that `fit` writes, as bytes."""

import io
import json
import math
import os
import warnings
from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from .._version import __version__
from ..plots import chains, resolution, trajectory
from ..results.estimate import Estimate
from ..results.fit import Fit
from ..results.resolution import ResolutionCheck

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1
_DPI = 300


def _estimate(value: Estimate | None) -> dict[str, Any] | None:
    names = ("median", "lower", "upper", "interval")
    return None if value is None else {name: getattr(value, name) for name in names}


def _check_summary(check: ResolutionCheck) -> dict[str, Any]:
    return {
        "verdict": check.verdict,
        "p_value": check.p_value,
        "alpha": _estimate(check.alpha),
        "observed_alpha": _estimate(check.observed_alpha),
        "kingman_alpha": _estimate(check.kingman_alpha),
        "mutations_per_branch": check.mutations_per_branch,
    }


def _summary(result: Fit, check: ResolutionCheck | None, options: dict[str, Any]) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "method": result.method,
        "alpha": _estimate(result.alpha),
        "tips": result.tips,
        "mergers": result.mergers,
        "height": result.height,
        "last_date": result.last_date,
        "log_evidence": result.log_evidence,
        "trees": result.trees,
        "failures": [asdict(failure) for failure in result.failures],
        "cleaned": asdict(result.cleaning),
        "diagnostics": {k: v if math.isfinite(v) else None for k, v in result.diagnostics.items()},
        "resolution_check": None if check is None else _check_summary(check),
        "warnings": result.warnings,
        "warning_codes": result.warning_codes,
        "unit": result.unit,
        "notes": result.notes,
        "options": options,
    }


def _png(size: tuple[float, float], draw: Callable[["Figure"], object]) -> bytes:
    # Without pyplot, no window or display is needed.
    from matplotlib.figure import Figure

    figure, stream = Figure(size, layout="constrained"), io.BytesIO()
    draw(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(stream, format="png", dpi=_DPI)
    return stream.getvalue()


def render(
    result: Fit, check: ResolutionCheck | None, name: str, options: dict[str, Any]
) -> dict[str, bytes]:
    title = name if len(name) <= 60 else f"{name[:29]}…{name[-30:]}"
    text = json.dumps(
        _summary(result, check, options), indent=2, allow_nan=False, default=os.fspath
    )
    files = {
        "summary.json": f"{text}\n".encode(),
        "trajectory.csv": result.to_frame().to_csv(index=False, lineterminator="\n").encode(),
        "trajectory.png": _png(trajectory.SIZE, lambda f: result.plot(title=title, figure=f)),
    }
    if result.trace is not None:
        files["trace.png"] = _png(chains.SIZE, lambda f: result.plot_trace(figure=f))
    if check is not None:
        files["resolution.png"] = _png(resolution.SIZE, lambda f: check.plot(f.add_subplot()))
    return files
