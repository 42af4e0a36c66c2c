"""Normal values that are known only between bounds, in NumPy."""

import numpy as np
from scipy import special

from bayes_secpois.arrays import Floats, Value


def log_between(low: Floats, high: Floats) -> Floats:
    """The log probability that a standard normal lies between two bounds, precise in the tails."""
    if np.isneginf(low).all():  # non-detects, the usual case
        return special.log_ndtr(high)
    near, far = np.minimum(high, -low), np.minimum(low, -high)
    top = special.log_ndtr(near)
    return top + np.log(-np.expm1(special.log_ndtr(far) - top))


def normal_scores(
    low: Floats, high: Floats, mean: Value, sd: Value, rng: np.random.Generator
) -> Floats:
    """Standardised residuals by draw and row. A censored row's is drawn between its bounds."""
    a, b = np.broadcast_arrays((low - mean) / sd, (high - mean) / sd)
    censored = np.broadcast_to(low != high, a.shape)
    scores, a, b = a.copy(), special.ndtr(a[censored]), special.ndtr(b[censored])
    scores[censored] = special.ndtri(np.clip(a + (b - a) * rng.random(a.shape), 1e-15, 1 - 1e-15))
    return scores
