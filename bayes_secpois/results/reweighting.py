"""Intervals under many reweightings of the same draws."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from bayes_secpois.arrays import Floats, Value

_BINS = 200


def interval_ends(targets: Iterable[Value], weights: np.ndarray) -> Floats:
    """The 5th and 95th percentiles under each column of `weights`, by target, end and column."""
    draws = np.array([np.ravel(target) for target in targets]).reshape(-1, len(weights))
    (count, size), order = draws.shape, np.argsort(draws)
    starts = np.arange(0, size, max(1, size // _BINS))
    edges = np.take_along_axis(draws, order[:, np.append(starts, size - 1)], axis=1)
    bounds = np.append(starts + size * np.arange(count)[:, None], draws.size)
    ones = np.ones(draws.size, weights.dtype)
    in_bin = sparse.csr_array((ones, order.ravel(), bounds), shape=(len(bounds) - 1, size))
    mass = (in_bin @ weights).reshape(count, len(starts), weights.shape[1])
    cumulative = np.cumsum(mass, axis=1)
    target, column, ends = np.arange(count)[:, None], np.arange(weights.shape[1]), []
    for probability in (0.05, 0.95):
        wanted = probability * cumulative[:, -1]
        bins = (cumulative >= wanted[:, None]).argmax(axis=1)
        excess = (cumulative[target, bins, column] - wanted) / mass[target, bins, column]
        ends.append(edges[target, bins + 1] - excess * np.diff(edges)[target, bins])
    return np.stack(ends, axis=1)
