"""The SSD's likelihood in NumPy, for what is worked out around a fit. No PyMC is needed.

All values are log10, and `sigma` is the standard deviation under either distribution.
"""

import numpy as np
from scipy import optimize, special

from bayes_secpois.arrays import Floats, Value

DISTRIBUTIONS = {"lognormal": "log-normal", "loglogistic": "log-logistic"}
_LOGISTIC_SCALE = np.sqrt(3) / np.pi  # of the logistic with unit variance


def log_cdf(distribution: str, z: Value) -> Floats:
    """The log of the fraction of species below `z` standard deviations from the centre."""
    if distribution == "lognormal":
        return special.log_ndtr(z)
    return special.log_expit(np.divide(z, _LOGISTIC_SCALE))


def quantile(distribution: str, fraction: Value) -> Floats:
    """The `z` below which a fraction of species lies."""
    if distribution == "lognormal":
        return special.ndtri(fraction)
    return special.logit(fraction) * _LOGISTIC_SCALE


def log_likelihood(distribution: str, low: Floats, high: Floats, mu: Value, sigma: Value) -> Floats:
    """Summed over species, which run along the last axis of `mu` and `sigma`."""
    a, b = (low - mu) / sigma, (high - mu) / sigma
    exact = low == high
    z = a[..., exact]
    if distribution == "lognormal":
        density = -(z**2 + np.log(2 * np.pi)) / 2
    else:
        density = log_cdf(distribution, z) + log_cdf(distribution, -z) - np.log(_LOGISTIC_SCALE)
    density = density - np.broadcast_to(np.log(sigma), a.shape)[..., exact]
    a, b = a[..., ~exact], b[..., ~exact]
    # Mirrored into the lower tail, where the log of the CDF keeps its precision.
    upper, lower = (log_cdf(distribution, np.minimum(*ends)) for ends in ((b, -a), (a, -b)))
    with np.errstate(divide="ignore"):
        return density.sum(axis=-1) + (upper + np.log(-np.expm1(lower - upper))).sum(axis=-1)


def spread_is_identified(low: Floats, high: Floats) -> bool:
    """Whether the values alone rule out both no spread and an endless one."""
    return bool(np.isfinite(high - low).sum() >= 2 and low.max() > high.min() + 1e-4)


def maximum_likelihood(distribution: str, low: Floats, high: Floats) -> tuple[float, float]:
    """The best `mu` and `sigma`, for values whose spread is identified."""
    ends = np.concatenate([low, high])
    ends = ends[np.isfinite(ends)]
    centre, spread = ends.mean(), ends.std()
    best = optimize.minimize(
        lambda p: -log_likelihood(distribution, low, high, centre + p[0], spread * np.exp(p[1])),
        np.zeros(2),
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-10, "maxiter": 2000, "maxfev": 4000},
    ).x
    return float(centre + best[0]), float(spread * np.exp(best[1]))


def p_first_model(log_ratio_first: Floats, log_ratio_second: Floats) -> float:
    """The posterior probability of the first of two models, from even odds.

    The models share their parameters and priors. The arguments are the log likelihood ratio,
    first to second, at equally many draws from each. This is the optimal bridge sampler.
    """
    ratios = np.concatenate([np.ravel(log_ratio_first), np.ravel(log_ratio_second)])
    log_bayes_factor = optimize.brentq(
        lambda guess: special.expit(ratios - guess).mean() - 0.5, ratios.min() - 1, ratios.max() + 1
    )
    return float(special.expit(log_bayes_factor))
