"""Where a result's uncertainty comes from, and what one more measurement would take away."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy import special

from bayes_secpois.arrays import Floats, Value
from bayes_secpois.results.reweighting import interval_ends

_ORDERS = 40  # random orders of the sources, each used on its own block of draws
_PAIRS = 4_000  # of draws, in one round
_ERROR = 0.012  # rounds are added until each share's standard error is below this
_MOST_ROUNDS = 64
_FUTURES = 15


def shapley_shares(
    components: Floats,
    sources: Sequence[str],
    outputs: Callable[[Floats], Mapping[str, Value]],
    rng: np.random.Generator,
) -> dict[str, dict[str, float]]:
    """Each source's share of each output's variance, as its Shapley effect (Owen 2014).

    `components` holds draws by draw and component, and `sources` names each component's source.
    `outputs` may be any function of such an array. The shares add up to 1, and correlated
    sources split what they explain together.

    Sources are redrawn one after another in a random order, given those not yet redrawn, and
    each is credited with the variance that it adds. A redraw swaps in another draw's residual
    from the regression on the rest: exact for independent sources and for Gaussian ones.
    """
    names = list(dict.fromkeys(sources))
    member = np.array([names.index(source) for source in sources])
    count, scale = len(components), components.std(axis=0)
    correlation = np.atleast_2d(np.corrcoef(components.T))
    # Correlations that chance would give are dropped, so an idle source gets exactly nothing.
    linked = np.abs(correlation) > 4 / np.sqrt(count)
    linked = np.linalg.matrix_power((linked | (member == member[:, None])) * 1.0, len(member)) > 0
    correlation = correlation * linked + 1e-9 * np.eye(len(member))

    def stacked(values: Floats) -> Floats:
        found = outputs(values * scale).values()
        return np.array([np.broadcast_to(value, values.shape[:-1]) for value in found])

    rounds: list[Floats] = []
    while len(rounds) < _MOST_ROUNDS:
        rounds.append(_effects(components / scale, member, correlation, stacked, rng))
        effects = np.concatenate(rounds, axis=1)
        mean = np.maximum(effects.mean(axis=1), 0)
        total = mean.sum(axis=1, keepdims=True)
        shares = mean / np.maximum(total, 1e-300)
        misfit = effects - shares[:, None] * effects.sum(axis=2, keepdims=True)
        if not (misfit.std(axis=1) / np.sqrt(effects.shape[1]) > _ERROR * total + 1e-16).any():
            break
    return {
        name: dict(zip(names, map(float, share), strict=True))
        for name, share, variance in zip(outputs(components[:1]), shares, total, strict=True)
        if variance > 1e-16
    }


def _effects(
    components: Floats,
    member: np.ndarray,
    correlation: Floats,
    outputs: Callable[[Floats], Floats],
    rng: np.random.Generator,
) -> Floats:
    """The variance that each source adds, by output, an order with its reverse, and source."""
    sources, identity = member.max() + 1, np.eye(len(member))
    first = np.resize(rng.permutation(len(components)), (_ORDERS, _PAIRS // _ORDERS))
    base = components[first]
    change = components[rng.permuted(first.ravel()).reshape(first.shape)] - base
    ranks = rng.permuted(np.tile(np.arange(sources), (_ORDERS // 2, 1)), axis=1)
    ranks = np.r_[ranks, sources - 1 - ranks]

    # For an output's linear part, what chance did to the pairs is known and can be taken out.
    start, centred = outputs(base), (base - base.mean(axis=(0, 1))).reshape(_PAIRS, -1)
    slopes = np.linalg.pinv(centred.T @ centred, 1e-12) @ (start.reshape(-1, _PAIRS) @ centred).T
    chance = change.swapaxes(1, 2) @ change / first.shape[1] - 2 * correlation

    variances = [np.zeros((2, len(start), _ORDERS))]
    for step in range(sources):
        kept = (ranks[:, member] > step) * 1.0
        among_kept = correlation * kept[:, :, None] * kept[:, None, :]
        among_kept += (1 - kept)[:, :, None] * identity
        regression = np.linalg.solve(among_kept, kept[:, :, None] * correlation)
        redraw = (identity - regression) * (1 - kept)[:, None, :]
        raw, linear = ((outputs(base + change @ redraw) - start) ** 2).mean(axis=2), redraw @ slopes
        variances.append(np.array([raw, raw - (linear * (chance @ linear)).sum(axis=1).T]))
    added = np.diff(np.stack(variances, axis=-1))
    raw, effects = np.take_along_axis(added, ranks[None, None], axis=-1)
    effects *= np.abs(raw).sum(axis=1, keepdims=True) > 1e-12 * raw.sum(axis=(1, 2), keepdims=True)
    return effects.reshape(len(start), 2, -1, sources).mean(axis=1)


def expected_widths(
    targets: Mapping[str, Floats],
    measurements: Sequence[tuple[Value, Value]],
    rng: np.random.Generator,
) -> dict[str, Floats]:
    """The width of each target's 90% interval: now, and to expect after each measurement.

    A measurement is normal, with a mean and SD given by draw. Each of a set of equally likely
    outcomes reweights the draws as Bayes' rule would.
    """
    size = next(iter(targets.values())).size
    scores = special.ndtri((rng.permutation(size) + 0.5) / size)
    weights = np.ones((1 + len(measurements) * _FUTURES, size), dtype=np.float32)
    for block, parts in zip(weights[1:].reshape(-1, _FUTURES, size), measurements, strict=True):
        mean, sd = (part.ravel().astype(np.float32) for part in np.broadcast_arrays(*parts))
        middles = ((np.arange(_FUTURES) + 0.5) / _FUTURES * size).astype(int)
        futures = np.sort(mean + sd * scores)[middles, None].astype(np.float32)
        block[:] = np.exp(((futures - mean) / sd) ** 2 / -2) / sd
    weights = weights.T.copy()
    widths = dict(
        zip(targets, np.ptp(interval_ends(targets.values(), weights), axis=1), strict=True)
    )
    return {name: np.r_[w[0], w[1:].reshape(-1, _FUTURES).mean(1)] for name, w in widths.items()}
