"""Where a run stands between two rounds, and the same as plain arrays for a checkpoint."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from .assembly import assemble, snapshot, values_of
from .compiled import sources_digest
from .kingman import Ladder, Rung
from .legs import Leg
from .problem import Data, Model, Snapshot
from .record import Record
from .state import DRAWN, Chain

_GROWING = ("changes", "path")
_PLAIN = ("pilots", "due", "judged", "balanced", "ess", "rhat", "converged")


@dataclass(frozen=True, eq=False)
class Stand:
    """All that the next round depends on. A round makes a new one, so none is ever half changed."""

    model: Model
    legs: tuple[Leg, ...]
    record: Record
    pilots: int
    """The most short runs that may still move the horizon."""
    due: int
    """The sweeps at which convergence is next judged."""
    judged: int = 0
    """Those at which it was last judged, by `ess` and `rhat`."""
    balanced: int = 0
    """The sweeps at which the moves were last balanced."""
    ess: float = math.nan
    rhat: float = math.nan
    converged: bool = False
    ladder: Ladder | None = None

    @property
    def is_finished(self) -> bool:
        if not self.converged or self.model.alpha is not None:
            return self.converged
        return self.ladder is not None and self.ladder.estimate().is_settled


class Keeper(Protocol):
    def resumed(self, data: Data, model_to: Callable[[float], Model]) -> Stand | None: ...

    def offer(self, stand: Stand, *, surely: bool = False) -> None: ...


def _arrays(part: Any, path: str = "") -> Iterator[tuple[str, np.ndarray]]:
    for name, value in part._asdict().items():
        if isinstance(value, tuple):
            yield from _arrays(value, f"{path}{name}.")
        else:
            yield path + name, value


def _filled(part: Any, arrays: Mapping[str, np.ndarray], path: str = "") -> Any:
    """Compiled code checks no bounds, so each array must be like that of a new chain."""
    found = {}
    for name, value in part._asdict().items():
        if isinstance(value, tuple):
            found[name] = _filled(value, arrays, f"{path}{name}.")
            continue
        found[name] = np.array(arrays[path + name], dtype=value.dtype, order="C")
        if found[name].shape != value.shape and name not in _GROWING:
            raise ValueError(f"{path}{name} has the wrong size")
    return type(part)(**found)


def _joined(trees: list[Snapshot]) -> dict[str, Any]:
    """A few long arrays are written far faster than thousands of short ones."""
    found: dict[str, Any] = {}
    for name in ("parent", "time", "mutations", "keys"):
        if trees and (parts := [getattr(each, name) for each in trees])[0] is not None:
            found[name] = np.concatenate(parts), np.cumsum([len(part) for part in parts])[:-1]
    return found


def _parted(joined: Mapping[str, Any]) -> list[Snapshot]:
    parts = (np.split(*each) for each in joined.values())
    return [Snapshot(**dict(zip(joined, each, strict=True))) for each in zip(*parts, strict=True)]


def _flat_legs(legs: tuple[Leg, ...]) -> list[dict[str, Any]]:
    return [
        {
            "rng": leg.rng.bit_generator.state,
            "genealogy": vars(snapshot(leg.chain)),
            "values": values_of(leg.chain),
            "arrays": dict(_arrays(leg.chain)),
        }
        for leg in legs
    ]


def flattened(stand: Stand) -> dict[str, Any]:
    record, ladder = stand.record, stand.ladder
    rungs = (
        [vars(rung) | {"legs": _flat_legs(rung.legs)} for rung in ladder.rungs] if ladder else []
    )
    return {
        **{name: getattr(stand, name) for name in _PLAIN},
        "sampler": sources_digest(),
        "columns": DRAWN,
        "horizon": stand.model.grid[-1],
        "legs": _flat_legs(stand.legs),
        "record": vars(record)
        | {"genealogies": _joined([t for r in record.genealogies for t in r])},
        "ladder": ladder and vars(ladder) | {"rungs": rungs},
    }


def restored(flat: Mapping[str, Any], data: Data, model: Model) -> Stand:
    """Another release's sampler may have other arrays, so it starts from each chain's genealogy."""
    is_own = flat["sampler"] == sources_digest()

    def chain(part: Mapping[str, Any]) -> Chain:
        arrays, start = part["arrays"], Snapshot(**part["genealogy"])
        new = assemble(data, model, start, part["values"], arrays["now.walk"])
        new.now.effects[:], new.now.offset[:] = arrays["now.effects"], arrays["now.offset"]
        return Chain(*_filled(new, arrays)) if is_own else new

    def legs(parts: list[Mapping[str, Any]]) -> tuple[Leg, ...]:
        found = tuple(Leg(chain(part), np.random.default_rng(0)) for part in parts)
        for leg, part in zip(found, parts, strict=True):
            leg.rng.bit_generator.state = part["rng"]
        return found

    record, trees = Record(**flat["record"]), _parted(flat["record"]["genealogies"])
    count, ladder = len(flat["legs"]), None
    rows = tuple(tuple(trees[at : at + count]) for at in range(0, len(trees), count))
    if is_own and flat["ladder"]:
        rungs = tuple(
            Rung(**each | {"legs": legs(each["legs"])}) for each in flat["ladder"]["rungs"]
        )
        ladder = Ladder(**flat["ladder"] | {"rungs": rungs})
    plain = {name: flat[name] for name in _PLAIN}
    return Stand(
        model, legs(flat["legs"]), replace(record, genealogies=rows), **plain, ladder=ladder
    )
