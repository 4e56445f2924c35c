"""Writes simulated_auspice.json: a simulated seasonal virus, in Nextstrain's format."""

import json
from functools import partial
from pathlib import Path

import numpy as np

import pyphylodyn_lambda as pl

rng = np.random.default_rng(4)
seasons = partial(pl.logistic_traj, period=4, min=2, max=15)
events = pl.beta_coalsim(rng.uniform(0, 12, 250), np.ones(250), 1.7, seasons, rng=rng)
tree = pl.generate_newick_multif(events, rng=rng).newick

nodes = [{"name": name} for name in tree.tip_labels]
nodes += [{"name": f"node{n}", "children": []} for n in range(len(events.coal_times))]
dates = {tree.tips: 2024 - events.coal_times[-1]}
for (parent, child), length in zip(tree.edges, tree.lengths, strict=True):
    dates[child] = dates[parent] + length
    nodes[parent]["children"].append(nodes[child])
for at, node in enumerate(nodes):
    node["node_attrs"] = {"num_date": {"value": round(dates[at], 5)}}
document = {"version": "v2", "meta": {"title": "Simulated, alpha = 1.7"}, "tree": nodes[tree.tips]}
Path(__file__).with_name("simulated_auspice.json").write_text(json.dumps(document) + "\n")
