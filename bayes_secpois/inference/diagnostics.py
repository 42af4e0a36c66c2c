"""R-hat and effective sample sizes (Vehtari et al. 2021), for many quantities at once.

These are ArviZ's rank-normalised diagnostics, and a test holds them to its values. ArviZ takes one
quantity at a time, which costs more than all the rest of a run that needs no new sampling.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import fft, special

from bayes_secpois.arrays import Floats, Value

_AT_ONCE = 8  # so that the arrays stay in the processor's cache
_MOST_SEEN = 10_000


@dataclass(frozen=True)
class Mixing:
    r_hat: float
    ess: float  # the lesser of the bulk and the tail ESS


# By the draws' content: a changed setting leaves many quantities as they were.
_seen: dict[tuple[tuple[int, ...], int], Mixing] = {}


def mixing(quantities: Mapping[str, Value]) -> dict[str, Mixing]:
    """Of each quantity that varies between draws; a vector's elements are named `name[i]`."""
    varying = dict(_uncertain(quantities))
    keys = {name: (draws.shape, hash(draws.tobytes())) for name, draws in varying.items()}
    found = {key: known for key in keys.values() if (known := _seen.get(key))}
    new = list(
        {keys[name]: draws for name, draws in varying.items() if keys[name] not in found}.items()
    )
    for start in range(0, len(new), _AT_ONCE):
        some, draws = zip(*new[start : start + _AT_ONCE], strict=True)
        with np.errstate(all="ignore"):
            found |= dict(zip(some, _diagnose(np.array(draws)), strict=True))
    if len(_seen) > _MOST_SEEN:
        _seen.clear()
    _seen.update(found)
    return {name: found[key] for name, key in keys.items()}


def _uncertain(quantities: Mapping[str, Value]) -> Iterator[tuple[str, Floats]]:
    for name, value in quantities.items():
        draws = np.asarray(value, dtype=float)
        if draws.ndim == 3:
            yield from _uncertain({f"{name}[{i}]": draws[..., i] for i in range(draws.shape[2])})
        elif draws.ndim == 2 and not np.ptp(draws) <= 1e-12 * np.abs(draws).max() < np.inf:
            yield name, draws


def _diagnose(draws: Floats) -> list[Mixing]:
    count, chains, length = draws.shape
    halves = draws[..., : length // 2 * 2].reshape(count, 2 * chains, -1)
    finite = np.asarray(np.isfinite(halves).all(axis=(1, 2)))
    halves = np.where(finite[:, None, None], halves, 0.0)
    starts = halves[0].size * np.arange(count)[:, None]
    order = np.argsort(halves.reshape(count, -1)) + starts
    ordered = halves.take(order)
    last = ordered.shape[1] - 1
    median = (ordered[:, last // 2] + ordered[:, (last + 1) // 2]) / 2
    distance = np.abs(ordered - median[:, None])
    # Distances fall and then rise, and a stable sort makes use of that.
    outwards = np.argsort(distance, kind="stable") + starts
    scores = _normal_scores(ordered, order).reshape(halves.shape)
    folded = _normal_scores(distance.take(outwards), order.take(outwards)).reshape(halves.shape)
    r_hat = np.maximum(_r_hat(scores), _r_hat(folded))
    tails = [halves <= ordered[:, int(p * last), None, None] for p in (0.05, 0.95)]
    ess = _ess(np.concatenate([scores, *tails], dtype=np.float32)).reshape(3, count).min(axis=0)
    return [
        Mixing(float(r), float(n)) if ok and r < np.inf else Mixing(np.inf, 0.0)
        for r, n, ok in zip(r_hat, ess, finite, strict=True)
    ]


@cache
def _score_by_half_rank(size: int) -> Floats:
    return special.ndtri((np.arange(2, 2 * size + 1) / 2 - 3 / 8) / (size + 1 / 4))


def _normal_scores(ordered: Floats, places: np.ndarray) -> Floats:
    """The score of each row's ordered values, put back in their places. Ties share a rank."""
    size, values = ordered.shape[1], ordered.ravel()
    new = np.r_[True, values[1:] != values[:-1], True]
    new[::size] = True
    edges = np.flatnonzero(new)
    ties, scores = np.diff(edges), np.empty(values.size)
    by_tie = _score_by_half_rank(size)[2 * (edges[:-1] % size) + ties - 1]
    scores[places.ravel()] = np.repeat(by_tie, ties)
    return scores


def _variances(x: Floats) -> tuple[Floats, Floats]:
    """Within chains, and overall."""
    within, length = x.var(axis=2, ddof=1).mean(axis=1), x.shape[2]
    return within, within * (length - 1) / length + x.mean(axis=2).var(axis=1, ddof=1)


def _r_hat(x: Floats) -> Floats:
    within, overall = _variances(x)
    return np.sqrt(overall / within)


def _ess(x: Floats) -> Floats:
    """By Geyer's initial monotone sequence."""
    length, size = x.shape[2], x[0].size
    within, overall = (part[:, None] for part in _variances(x))
    spectrum = fft.rfft(x - x.mean(axis=2, keepdims=True), 2 * length)
    covariance = fft.irfft((spectrum.real**2 + spectrum.imag**2).mean(axis=1))[:, :length] / length
    rho = 1 - (within - covariance) / overall
    rho[:, 0] = 1
    even, pairs = rho[:, :-2:2], rho[:, :-2:2] + rho[:, 1:-1:2]
    pairs[:, -1] = 0
    stop = (pairs <= 0).argmax(axis=1)[:, None]
    total = (np.minimum.accumulate(pairs, axis=1) * (np.arange(pairs.shape[1]) < stop)).sum(axis=1)
    time = 2 * total - 1 + np.maximum(np.take_along_axis(even, stop, axis=1)[:, 0], 0)
    return np.where(overall[:, 0] > 0, size / np.maximum(time, 1 / np.log10(size)), size)
