"""A linear mixed model on log10 values, which serves every table of grouped measurements.

    y_i = X_i . b + u_group(i) + e_i            y_i may be known only as bounds
    b_k ~ Normal(prior mean, prior SD)          the SD is given, or is itself a spread
    u_j ~ Normal(0, group spread)
    e_i ~ Normal(0, sqrt(residual spread^2 + own error^2 + (slope * predictor error)^2))

One grouping of each table is integrated out, as is the true value of a predictor that has an
error. Any other grouping's effects are coefficients b.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bayes_secpois.arrays import Floats
from bayes_secpois.inference.backend import pm, pt
from bayes_secpois.inference.compiler import Data
from bayes_secpois.inference.mixed_design import MixedModel, mixed_arrays
from bayes_secpois.inference.mixed_scale import rough_estimates
from bayes_secpois.inference.sampler import Sampler
from bayes_secpois.inference.terms import normal_between


def mixed_effects_model(data: Data) -> Any:
    with pm.Model(check_bounds=False) as model:
        d = {name: pm.Data(name, data[name], dims=dims) for name, dims in _DIMS.items()}

        # On the softplus scale a spread's upper tail is Gaussian; on the log scale, a wall.
        # Spelt out, because outside Numba PyTensor's softplus takes one number at a time.
        x = pm.Flat("spread_z", dims="spread")
        spread = pm.Deterministic("spreads", d["spread_step"] * pt.log1p(pt.exp(x)))
        pm.Potential(
            "spread_prior",
            -(((spread - d["spread_mean"]) / d["spread_sd"]) ** 2) / 2 - pt.softplus(-x),
        )
        variance = spread**2

        # Each coefficient is sampled in units of its rough posterior, which leaves the model
        # as it is and removes the funnel whether the data are many or few.
        z = pm.Flat("z", dims="coefficient")
        between = d["is_effect"] * variance[d["effect_spread"]]
        prior_variance, anchor_variance = (
            d["prior_variance"] + between,
            d["anchor_variance"] + between,
        )
        rough_variance = d["rough_variance"] + d["rough_spreads"] @ variance
        pull = anchor_variance / (anchor_variance + rough_variance)
        scale = pt.sqrt(pull * rough_variance)
        alone = d["anchor"] + pull * (d["rough"] - d["anchor"]) + scale * z
        b = pm.Deterministic("b", alone - pull * (d["rough_shift"] @ alone))
        pm.Potential("b_prior", (pt.log(scale**2 / prior_variance) - b**2 / prior_variance) / 2)

        slope = d["slope_mean"] + (d["is_slope"] * b).sum()
        expected = d["design"] @ b
        v = d["own_variance"] + variance[d["row_spread"]] + slope**2 * d["predictor_variance"]
        residual, precision = d["y"] - expected, d["exact"] / v

        # Given a group's exact rows, its effect is normal with this mean and variance.
        tau2 = d["has_effect"] * variance[d["group_spread"]]
        shrink = 1 + tau2 * pt.zeros_like(tau2)[d["row_group"]].inc(precision)
        total = pt.zeros_like(tau2)[d["row_group"]].inc(precision * residual)
        u_variance = tau2 / shrink
        u_mean = u_variance * total
        pm.Potential("exact_rows", -(d["exact"] * pt.log(v) + precision * residual**2) / 2)
        pm.Potential("groups", (u_mean * total - pt.log(shrink)) / 2)

        # A group has one censored row at most; `_split_groups` sees to that.
        row, group = d["censored_row"], d["censored_group"]
        centre, sd = expected[row] + u_mean[group], pt.sqrt(v[row] + u_variance[group])
        between = normal_between((d["low"] - centre) / sd, (d["high"] - centre) / sd)
        pm.Potential("censored_rows", pt.log(between))
    return model


_BY_COEFFICIENT = ("prior_variance", "rough", "rough_variance", "anchor", "anchor_variance")
_BY_ROW = ("y", "exact", "own_variance", "predictor_variance", "row_spread", "row_group")
_DIMS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("spread_mean", "spread_sd", "spread_step"), ("spread",)),
    **dict.fromkeys((*_BY_COEFFICIENT, "is_slope", "is_effect", "effect_spread"), ("coefficient",)),
    **dict.fromkeys(_BY_ROW, ("row",)),
    **dict.fromkeys(("has_effect", "group_spread"), ("group",)),
    **dict.fromkeys(("censored_row", "censored_group", "low", "high"), ("censored",)),
    "slope_mean": (),
    "rough_spreads": ("coefficient", "spread"),
    "rough_shift": ("coefficient", "other_coefficient"),
    "design": ("row", "coefficient"),
}


@dataclass(frozen=True, eq=False)
class MixedFit:
    arrays: Mapping[str, Any]
    b: Floats  # by chain, draw and coefficient, as departures from the priors' means
    spreads: Floats
    draws: dict[str, Floats]  # of each coefficient and each spread, by name


def fit_mixed(sampler: Sampler, spec: MixedModel) -> MixedFit:
    arrays = mixed_arrays(spec)
    arrays |= rough_estimates(arrays)
    draws = sampler.sample(mixed_effects_model, {name: arrays[name] for name in _DIMS})
    b, spreads = draws["b"], draws["spreads"]
    named = {
        name: prior[0] + b[..., i] for i, (name, prior) in enumerate(spec.coefficients.items())
    }
    named |= {name: spreads[..., i] for i, name in enumerate(spec.spreads)}
    return MixedFit(arrays, b, spreads, named)
