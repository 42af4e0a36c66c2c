"""Intervals under many reweightings of the same draws."""

import numpy as np
from scipy import sparse

from bayes_secpois.arrays import Floats, Value

_BINS = 200


def interval_ends(draws: Value, weights: np.ndarray) -> Floats:
    """The 5th and 95th percentiles under each column of `weights`, by end and column."""
    flat = np.ravel(draws)
    order = np.argsort(flat)
    starts = np.arange(0, flat.size, max(1, flat.size // _BINS))
    bounds = np.r_[starts, flat.size]
    edges = flat[order[np.r_[starts, flat.size - 1]]]
    in_bin = sparse.csr_array((np.ones(flat.size, weights.dtype), order, bounds))
    mass = (in_bin @ weights).astype(float)
    mass /= mass.sum(axis=0)
    cumulative, columns, ends = np.cumsum(mass, axis=0), np.arange(weights.shape[1]), []
    for probability in (0.05, 0.95):
        bins = (cumulative < probability).sum(axis=0)
        excess = (cumulative[bins, columns] - probability) / mass[bins, columns]
        ends.append(edges[bins + 1] - excess * np.diff(edges)[bins])
    return np.array(ends)
