"""The page `report.html`. Its pictures are drawn in percentages, so their text keeps its size."""

import base64
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._types import FloatArray
from ..plots import outbreak, root_to_tip
from ..plots.axes import MONTHS, png, printable
from ..plots.ne_axes import across_cells, limits_with_room
from ..plots.tree import LABELLED, mark_widths
from ..trees.layout import Layout, layout_of
from . import methods_text, pictures, printed
from .data_check import DataCheck
from .event_files import SHOWN
from .events import Event
from .fit_fields import FitFields
from .growth import Growth

Scale = Callable[[Any], Any]
_MOST_EVENTS = 30


def _scale(start: float, end: float) -> Scale:
    return lambda value: 100 * (value - start) / (end - start)


def _points(x: FloatArray, y: FloatArray) -> str:
    return " ".join(f"{a:.2f},{b:.2f}" for a, b in zip(x.tolist(), y.tolist(), strict=True))


def _round_values(low: float, high: float, most: int) -> list[float]:
    """At most this many, a round step apart."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(power * n for n in (1, 2, 5, 10) if (high - low) / (power * n) < most)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _time_ticks(oldest: float, last_date: float | None) -> list[tuple[float, str]]:
    """Ages, with their labels."""
    if last_date is None:
        return [(age, f"{age:g}") for age in _round_values(0, oldest, 6)]
    first = last_date - oldest
    if oldest > 3:
        return [
            (last_date - y, f"{y:.0f}")
            for y in _round_values(first, last_date, min(6, int(oldest) + 1))
        ]
    if oldest < 0.2:
        ages = np.linspace(0.1, 0.9, 3) * oldest
        return [(age, printed.date(last_date - age, 0)) for age in ages.tolist()]
    every = next(step for step in (1, 2, 3, 6, 12) if oldest * 12 / step <= 5)
    months = [m for m in range(math.ceil(first * 12), int(last_date * 12) + 1) if m % every == 0]
    return [(last_date - m / 12, f"{MONTHS[m % 12]} {m // 12}") for m in months]


def _trajectory(fit: FitFields, across: Scale) -> dict[str, Any]:
    ages, lower, median, upper = across_cells(fit.grid, fit.effpop025, fit.effpop, fit.effpop975)
    low, high = np.log10(limits_with_room(np.concatenate([lower, upper]), True, 0))
    down, x = _scale(high, low), across(ages)
    powers = _round_values(low, high, min(6, int(high - low) + 1)) if high - low > 2 else []
    ticks = [10.0**power for power in powers] or [
        value
        for power in range(math.floor(low), math.ceil(high) + 1)
        for value in (
            10.0**power * n for n in ((1, 2, 5) if high - low > 0.8 else (1, 1.5, 2, 3, 5, 7))
        )
        if low <= math.log10(value) <= high
    ]
    cells = []
    for at, age in enumerate(fit.x.tolist()):
        when = (
            f"Age {age:.4g}"
            if fit.last_date is None
            else printed.date(fit.last_date - age, fit.grid[1] - fit.grid[0])
        )
        band = f"{fit.effpop025[at]:.4g} to {fit.effpop975[at]:.4g}"
        text = f"{when}: Ne {fit.effpop[at]:.4g} (95%: {band})"
        cells.append([round(across(age), 4), round(down(math.log10(fit.effpop[at])), 2), text])
    return {
        "median": _points(x, down(np.log10(median))),
        "band": _points(np.append(x, x[::-1]), down(np.log10(np.append(lower, upper[::-1])))),
        "ticks": [
            (down(math.log10(value)), format(value, ",.0f" if 100 <= value < 1e6 else ".3g"))
            for value in ticks
        ],
        "cells": cells,
    }


def _tree(
    found: Layout, labels: Sequence[str | None], across: Scale, events: Sequence[Event] | None
) -> dict[str, Any]:
    rows = len(found.tips)
    down = _scale(-1, rows)
    x, y = across(found.lines[:, :, 0]), down(found.lines[:, :, 1])
    marks = found.marks.copy()
    if events is not None:
        marks[:, 2] = [event.size for event in events]
    age, row, size = marks.T
    widths = (1.4 if events is None else 2.4) * mark_widths(marks)
    # Events can be most like the same clade, and one dot would then hide another.
    same = np.tril((age[:, None] == age) & (row[:, None] == row), -1)
    drops = (same.sum(axis=1) * (widths.max(initial=0) + 4)).tolist()
    named = rows <= LABELLED
    return {
        "path": "".join(f"M{_points(*ends)}" for ends in zip(x, y, strict=True)),
        "marks": list(zip(across(age), down(row), widths, size.astype(int), drops, strict=True)),
        "tips": [
            (across(found.tip_ages[at]), down(at), printable(labels[tip] or ""))
            for at, tip in enumerate(found.tips.tolist())
        ],
        "named": named,
        "height": 14 * rows + 20 if named else 480,
        "caption": found.caption,
    }


def _event(fit: FitFields, event: Event) -> dict[str, Any]:
    assert fit.tree is not None
    lower, age, upper = event.ages
    if fit.last_date is None:
        when = f"{age:.3g}", f"{lower:.3g} to {upper:.3g}"
    else:
        first, middle, last = (
            printed.date(fit.last_date - a, upper - lower) for a in (upper, age, lower)
        )
        when = middle, f"{first} to {last}"
    return {
        "probability": event.probability,
        "size": event.size,
        "when": when,
        "shared": printable(event.shared),
        "tips": [printable(fit.tree.tip_labels[tip] or "") for tip in event.tips.tolist()],
    }


def _inline(size: tuple[float, float], draw: Callable[[Any], object]) -> str:
    return base64.b64encode(png(size, draw, dpi=150)).decode()


def _divergence(data: DataCheck) -> dict[str, Any]:
    return {
        "picture": _inline(root_to_tip.SIZE, lambda figure: data.plot(figure.add_subplot())),
        "verdict": data.verdict,
        "dates": printable(data._dates()),
    }


def _alpha(fit: FitFields) -> dict[str, Any] | None:
    if (alpha := fit.alpha) is None or alpha.x is None or alpha.density is None:
        return None
    margin = 0.5 * (alpha.upper - alpha.lower)
    low, high = max(alpha.lower - margin, 0), min(alpha.upper + margin, 2)
    across, down = _scale(low, high), _scale(1.05 * float(alpha.density.max()), 0)
    x, inside = np.linspace(low, high, 150), np.linspace(alpha.lower, alpha.upper, 120)
    heights = np.pad(np.interp(inside, alpha.x, alpha.density), 1)
    return {
        "line": _points(across(x), down(np.interp(x, alpha.x, alpha.density))),
        "band": _points(across(np.pad(inside, 1, "edge")), down(heights)),
        "ticks": [(across(value), f"{value:g}") for value in _round_values(low, high + 1e-9, 6)],
    }


def page(
    fit: FitFields, title: str | None, growths: Sequence[Growth], events: Sequence[Event] | None
) -> str:
    import jinja2

    shown = None if events is None else [e for e in events if e.probability >= SHOWN][:_MOST_EVENTS]
    chosen = None if shown is None else np.array([event.node for event in shown], dtype=int)
    tree, oldest, found = fit.tree, float(fit.grid[-1]), None
    if tree is not None:
        found = layout_of(tree._branching, tree.tips, tree.collapse_below, chosen)
        # A summary tree's own latest tip may be older than the latest date that any could have.
        shift = 0.0 if fit.samp_times is None else float(fit.samp_times[0])
        oldest = max(oldest, float(found.lines[:, :, 0].max()) + shift)
    across = _scale(oldest, min(float(fit.grid[0]), 0) if tree else float(fit.grid[0]))
    paragraph, citations = methods_text.methods(fit)
    ticks = [(across(age), text) for age, text in _time_ticks(oldest, fit.last_date)]
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: round(float(value), 2) if isinstance(value, float) else value,
    )
    template = Path(__file__).with_name("report.html.jinja").read_text(encoding="utf-8")
    text = environment.from_string(template).render(
        fit=fit,
        title=printable(title or "Population size through time"),
        finding=printed.finding(fit),
        rows=printed.rows(fit),
        growths=[str(growth) for growth in growths],
        trajectory=_trajectory(fit, across),
        ticks=[(x, label) for x, label in ticks if 0 <= x <= 100],
        events=None if shown is None else [_event(fit, event) for event in shown],
        more_events=len(events or ()) - len(shown or ()),
        divergence=None if fit.data is None else _divergence(fit.data),
        tree=_tree(found, tree.tip_labels, lambda age: across(age + shift), shown)
        if found and tree
        else None,
        outbreak=fit.outbreak and _inline(outbreak.SIZE, lambda f: pictures.plot_outbreak(fit, f)),
        alpha=_alpha(fit),
        diagnostics={
            name.replace("_", " "): f"{value:.6g}" for name, value in fit.diagnostics.items()
        },
        options={k: str(v) for k, v in fit.options.items() if v not in (None, False, [])},
        paragraph=paragraph,
        citations=citations,
        versions=methods_text.versions(),
    )
    # A file's name can hold bytes that are no text.
    return text.encode(errors="replace").decode()
