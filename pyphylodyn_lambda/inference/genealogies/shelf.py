"""Copies of the genealogy that the compiled loop keeps as it goes.

Returning to Python for each would cost a small tree a sixteenth of its time.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .compiled import kernel
from .state import NODE, NONE, Array, Chain


class Shelf(NamedTuple):
    places: Array
    """For each draw, the row of the other three that takes its genealogy, or NONE."""
    nodes: Array
    time: Array
    order: Array

    def chains(self, like: Chain) -> Iterator[Chain]:
        """That chain, with each of these genealogies in turn."""
        for nodes, time, order in zip(self.nodes, self.time, self.order, strict=True):
            yield like._replace(nodes=nodes, now=like.now._replace(time=time, order=order))


def shelf_for(tips: int = 0, draws: int = 0, stops: Sequence[int] = ()) -> Shelf:
    """With a row for each of the `stops`, which are numbers of draws."""
    places, shape = np.full(draws, NONE), (len(stops), 2 * tips + 1)
    places[np.array(stops, dtype=int) - 1] = range(len(stops))
    order = np.empty((len(stops), tips + 1), int)
    return Shelf(places, np.empty(shape, NODE), np.empty(shape), order)


@kernel
def shelve(chain: Chain, shelf: Shelf, draw: int) -> None:
    row = shelf.places[draw] if draw < len(shelf.places) else NONE
    if row == NONE:
        return
    for node in range(len(chain.nodes)):
        shelf.nodes[row, node], shelf.time[row, node] = chain.nodes[node], chain.now.time[node]
    for place in range(len(chain.now.order)):
        shelf.order[row, place] = chain.now.order[place]
