"""Slow, plainly correct versions of the tuned routines."""

from itertools import pairwise
from math import comb

import numpy as np
from scipy import optimize, special, stats


def block_rate(b, k, alpha):
    """C(b, k)·λ(b, k), from the paper's definition."""
    return comb(b, k) * special.beta(k - alpha, b - k + alpha) / special.beta(2 - alpha, alpha)


def total_rate(b, alpha):
    return sum(block_rate(b, k, alpha) for k in range(2, b + 1))


def lineages_before(genealogy, time):
    sampled = genealogy.n_sampled[genealogy.samp_times < time].sum()
    return int(sampled - (genealogy.block_sizes[genealogy.coal_times < time] - 1).sum())


def exposure(genealogy, grid, rate):
    total = np.zeros(len(grid) - 1)
    cuts = np.unique([*grid, *genealogy.samp_times, *genealogy.coal_times])
    for start, end in pairwise(cuts):
        middle = (start + end) / 2
        total[np.searchsorted(grid, middle) - 1] += (end - start) * rate(
            lineages_before(genealogy, middle)
        )
    return total


def structure(weights):
    difference = np.diff(np.eye(len(weights) + 1), axis=0)
    return difference.T @ np.diag(weights) @ difference


def mode(counts, exposure, precision):
    """The mode of f and the covariance there, by dense matrices."""
    found = optimize.minimize(
        lambda f: exposure @ np.exp(f) - counts @ f + f @ precision @ f / 2,
        np.full(len(counts), np.log(counts.sum() / exposure.sum())),
        jac=lambda f: exposure * np.exp(f) - counts + precision @ f,
        hess=lambda f: precision + np.diag(exposure * np.exp(f)),
        method="trust-exact",
        options={"gtol": 1e-9},
    )
    return found.x, np.linalg.inv(precision + np.diag(exposure * np.exp(found.x)))


def mixture_summary(weights, means, variances, levels):
    """Mean, sd, mode and quantiles of one Gaussian mixture cut at 5 sd."""
    centre = weights @ means
    x = centre + np.sqrt(weights @ (variances + (means - centre) ** 2)) * np.linspace(
        -5, 5, 200_001
    )
    mass = stats.norm.pdf(x[:, None], means, np.sqrt(variances)) @ weights
    mass /= mass.sum()
    quantiles = np.interp(levels, np.cumsum(mass) - mass / 2, x)
    return mass @ x, np.sqrt(mass @ (x - mass @ x) ** 2), x[mass.argmax()], *quantiles


def forward_backward(counts, exposure, step_sd, f):
    """The log evidence and each cell's masses on the fine, even grid `f`."""
    spacing = f[1] - f[0]
    kernel = stats.norm.pdf(f[:, None] - f, scale=step_sd) * spacing
    log_terms = counts[:, None] * f - exposure[:, None] * np.exp(f)
    terms = np.exp(log_terms - log_terms.max(axis=1, keepdims=True))
    log_evidence, message, forward = log_terms.max(axis=1).sum(), np.full(len(f), spacing), []
    for term in terms:
        message = message * term
        log_evidence += np.log(message.sum())
        forward.append(message / message.sum())
        message = kernel @ forward[-1]
    message, masses = np.ones(len(f)), []
    for term, filtered in zip(terms[::-1], forward[::-1], strict=True):
        masses.append(filtered * message / (filtered @ message))
        message = kernel @ (message * term)
        message /= message.max()
    return log_evidence, np.array(masses[::-1])


def dendropy_events(tree):
    """Tip times, and merger times with sizes, by the cleaning rules on a DendroPy tree."""
    tree.suppress_unifurcations()
    tree.seed_node.edge.length = 0
    tree.calc_node_root_distances()
    depth = {node: node.root_distance for node in tree}
    latest = max(depth[leaf] for leaf in tree.leaf_nodes())
    for node in list(tree.postorder_internal_node_iter(exclude_seed_node=True)):
        if abs(node.edge.length) <= 1e-9 * latest:
            node.edge.collapse()
    mergers = sorted((latest - depth[n], len(n.child_nodes())) for n in tree.internal_nodes())
    return np.sort([latest - depth[leaf] for leaf in tree.leaf_nodes()]), np.array(mergers)
