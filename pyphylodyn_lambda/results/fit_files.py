"""The files of a saved `Fit`, as bytes."""

import math
import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ..formats.nexus_writer import nexus_text
from ..plots import chains, outbreak, trajectory
from ..plots.axes import png
from . import archive, pictures, printed, report
from .estimate import as_json
from .event_files import event_files
from .events import shown_events
from .fit_fields import FitFields
from .folder import ARCHIVE
from .growth import Growth
from .infections import infections


def _growth(growth: Growth) -> dict[str, Any]:
    return {
        **(as_json(growth) or {}),
        "period": growth.period,
        "ages": growth.ages,
        "probability": growth.probability,
        "doubling_time": growth.doubling_time if math.isfinite(growth.doubling_time) else None,
        "reproduction_number": as_json(growth.reproduction_number),
    }


def _summary(fit: FitFields, growths: Sequence[Growth]) -> dict[str, Any]:
    as_they_are = ("tips", "mergers", "height", "last_date", "unit", "log_evidence", "trees")
    estimates = ("clock_rate", "root_age", "root_date", "omega", "errors", "sampling_coefficient")
    of_sequences = ("kappa", "transversion_ratio", "gamma_shape")
    check = fit.resolution_check
    return {
        "method": fit.method,
        "finding": printed.finding(fit),
        "alpha": as_json(fit.alpha),
        "kingman_probability": fit.kingman_probability,
        "kingman_error": fit.kingman_error,
        "data": None if fit.data is None else fit.data._summary(),
        **{name: getattr(fit, name) for name in as_they_are},
        **{name: as_json(getattr(fit, name)) for name in (*estimates, *of_sequences)},
        **{name: as_json(getattr(fit, name)) for name in ("dispersion", "top_share")},
        "effects": {name: as_json(effect) for name, effect in fit.effects.items()},
        "covered": fit.covered,
        "growth": [_growth(growth) for growth in growths],
        "failures": [asdict(failure) for failure in fit.failures],
        "cleaned": asdict(fit.cleaning),
        "diagnostics": {k: v if math.isfinite(v) else None for k, v in fit.diagnostics.items()},
        "resolution_check": None if check is None else check._summary(),
        "warnings": fit.warnings,
        "warning_codes": fit.warning_codes,
        "notes": fit.notes,
        "options": fit.options,
    }


def _log(fit: FitFields) -> bytes:
    """The chains end to end, as Tracer reads them. Their burn-in is already dropped."""
    assert fit.trace is not None
    columns = {k: v for k, v in vars(fit.trace).items() if v is not None and v.ndim == 2}
    for at, name in enumerate(fit.effects if fit.trace.effects is not None else ()):
        # A user's name must neither split a column nor start a spreadsheet's formula.
        columns[f"effect{at + 1}_" + re.sub(r"\W", "_", name)] = np.asarray(fit.trace.effects)[
            :, :, at
        ]
    columns |= {f"log_effpop{at + 1}": fit.trace.log_effpop[:, :, at] for at in range(len(fit.x))}
    rows = np.column_stack([draws.ravel() for draws in columns.values()]).tolist()
    lines = [
        "\t".join([str(state), *(f"{value:.7g}" for value in row)])
        for state, row in enumerate(rows)
    ]
    return "\n".join(["\t".join(["state", *columns]), *lines, ""]).encode()


def files_of(
    fit: FitFields, title: str | None, growths: Sequence[Growth]
) -> tuple[dict[str, Any], dict[str, bytes]]:
    """What goes in `summary.json`, and the other files by name."""
    short = title if title is None or len(title) <= 60 else f"{title[:29]}…{title[-30:]}"
    events = shown_events(fit)
    files = {
        "report.html": report.page(fit, title, growths, events).encode(),
        "trajectory.csv": fit.to_frame().to_csv(index=False, lineterminator="\n").encode(),
        "trajectory.png": png(trajectory.SIZE, lambda f: pictures.plot(fit, title=short, figure=f)),
        ARCHIVE: archive.packed(fit),
    }
    if fit.trace is not None:
        files["trace.png"] = png(chains.SIZE, lambda f: pictures.plot_trace(fit, figure=f), 150)
        files["trace.log"] = _log(fit)
    if fit.genealogies and fit.tree is not None:
        files["posterior.trees"] = nexus_text(fit.genealogies, "draw").encode()
        files["summary.tree"] = nexus_text([fit.tree], "summary", fit.clades).encode()
    if fit.built_tree is not None:
        files["built.nwk"] = f"{fit.built_tree.to_newick()}\n".encode(errors="replace")
    if events is not None:
        files |= event_files(fit, events, title)
    if fit.outbreak is not None:
        files["outbreak.png"] = png(outbreak.SIZE, lambda f: pictures.plot_outbreak(fit, f))
        table = infections(fit, None, None)
        files["infections.csv"] = table.to_csv(index=False, lineterminator="\n").encode()
    if fit.data is not None:
        files |= fit.data._files()
    if fit.resolution_check is not None:
        files |= fit.resolution_check._pictures()
    return _summary(fit, growths), files
