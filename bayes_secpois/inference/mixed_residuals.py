"""What a mixed model integrates out, drawn again from its conditional distribution."""

from dataclasses import dataclass

import numpy as np

from bayes_secpois.arrays import Floats
from bayes_secpois.inference.censoring import normal_scores
from bayes_secpois.inference.mixed import MixedFit


@dataclass(frozen=True)
class Residuals:
    """By chain, draw and row."""

    expected: Floats  # with every group effect
    scores: Floats  # standardised; a censored row's is drawn between its bounds
    predictor_errors: Floats  # true minus stated


def mixed_residuals(
    fit: MixedFit, rng: np.random.Generator, rows: slice = slice(None), every: int = 1
) -> Residuals:
    """Of `rows`, which must hold whole groups, at one draw in `every`."""
    a, b, variance = fit.arrays, fit.b[:, ::every], fit.spreads[:, ::every] ** 2
    groups, group = np.unique(a["row_group"][rows], return_inverse=True)
    members = (group[:, None] == np.arange(len(groups))).astype(float)
    slope, predictor = (
        (a["slope_mean"] + b @ a["is_slope"])[..., None],
        a["predictor_variance"][rows],
    )
    v = a["own_variance"][rows] + variance[..., a["row_spread"][rows]] + slope**2 * predictor
    tau2 = a["has_effect"][groups] * variance[..., a["group_spread"][groups]]
    expected = b @ a["design"][rows].T

    def group_effects(residual: Floats, precision: Floats) -> tuple[Floats, Floats]:
        u_variance = tau2 / (1 + tau2 * (precision @ members))
        return u_variance * ((precision * residual) @ members), u_variance

    residual, exact = a["y"][rows] - expected, a["exact"][rows]
    if (censored := exact == 0).any():
        u_mean, u_variance = (
            part[..., group[censored]] for part in group_effects(residual, exact / v)
        )
        sd = np.sqrt(v[..., censored] + u_variance)
        among = np.isin(a["censored_row"], np.arange(len(a["y"]))[rows])
        centre = expected[..., censored] + u_mean
        scores = normal_scores(a["low"][among], a["high"][among], centre, sd, rng)
        residual[..., censored] = u_mean + sd * scores
    u_mean, u_variance = group_effects(residual, 1 / v)
    effects = (u_mean + np.sqrt(u_variance) * rng.normal(size=u_mean.shape))[..., group]
    residual -= effects

    errors, inexact = np.zeros_like(v), predictor > 0
    gain = predictor[inexact] / v[..., inexact]
    noise = np.sqrt(predictor[inexact] * (1 - slope**2 * gain)) * rng.normal(size=gain.shape)
    errors[..., inexact] = slope * gain * residual[..., inexact] + noise
    return Residuals(expected + effects + a["offset"][rows], residual / np.sqrt(v), errors)
