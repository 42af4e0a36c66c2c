"""Rough estimates of a mixed model's coefficients, which set the sampler's scale.

They come from generalised least squares with the spreads at their prior size. A poor estimate
costs time, and cannot change the posterior.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bayes_secpois.arrays import Floats

_TYPICAL_SLOPE = 0.3
_OPEN_WIDTH = 1.5  # a value beyond a limit says about as much as one in a range this wide


def rough_estimates(a: Mapping[str, Any]) -> dict[str, Floats]:
    """Each coefficient's estimate from the data, and its variance as a sum over the spreads.

    The slope is estimated alone, the other coefficients given the slope, and the groups' effects
    given both; `rough_shift` says how each estimate moves with those that it is given.
    """
    design, variance = a["design"], a["spread_step"] ** 2
    prior_spreads, row_spreads, group_spreads = (
        np.eye(len(variance))[a[f"{part}_spread"]] for part in ("effect", "row", "group")
    )
    prior_spreads *= a["is_effect"][:, None]
    group_spreads *= a["has_effect"][:, None]
    members = np.eye(len(group_spreads))[:, a["row_group"]]
    prior = a["prior_variance"] + prior_spreads @ variance
    own = a["own_variance"] + _TYPICAL_SLOPE**2 * a["predictor_variance"]
    own[a["censored_row"]] += np.minimum(a["high"] - a["low"], _OPEN_WIDTH) ** 2 / 12
    rows = own + row_spreads @ variance
    inverse = np.linalg.inv(np.diag(rows) + members.T * (group_spreads @ variance) @ members)

    def gains(columns: Floats, among: Any) -> Floats:
        """What the rows contribute to some coefficients, when the rest are known."""
        weighted = columns[:, among].T @ inverse
        return np.linalg.solve(weighted @ columns[:, among] + np.diag(1 / prior[among]), weighted)

    effect, slope = a["is_effect"] > 0, a["is_slope"] > 0
    every = np.ones_like(effect)
    gain = gains(design, every)
    gain[~slope], gain[effect] = gains(design, ~slope), gains(design, effect)

    # A slope with a table of its own learns from two sources. That of the regression joins the
    # prior as an anchor, so that the scale can follow the table's spreads.
    anchor, anchor_variance = np.zeros(len(prior)), a["prior_variance"].copy()
    own_rows = (design[:, ~slope & ~effect] == 0).all(axis=1)[:, None]
    if slope.any() and own_rows.any():
        regression = np.where(own_rows & slope, 0.0, design)
        from_regression = gains(regression, every)[slope]
        anchor[slope] = from_regression @ a["y"]
        anchor_variance[slope] *= 1 - (from_regression @ regression)[0, slope]
        gain[slope] = gains(np.where(~own_rows & slope, 0.0, design), every)[slope] * own_rows.T

    share = np.diag(gain @ design)
    informed = share > 1e-6
    gain = np.where(informed[:, None], gain / np.maximum(share, 1e-6)[:, None], 0.0)
    overlap, given = gain @ design, np.outer(effect, ~effect) | np.outer(~slope, slope)
    others = np.where(given | np.eye(len(prior), dtype=bool), 0.0, overlap**2)
    fixed = gain**2 @ own + others @ a["prior_variance"] + 1e-8
    return {
        "anchor": anchor,
        "anchor_variance": anchor_variance,
        "rough": gain @ a["y"],
        "rough_shift": overlap * given,
        "rough_variance": np.where(informed, fixed, np.maximum(1e4 * prior, 1.0)),
        "rough_spreads": gain**2 @ row_spreads
        + (gain @ members.T) ** 2 @ group_spreads
        + others @ prior_spreads,
    }
