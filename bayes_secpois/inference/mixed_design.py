"""What a caller says about a mixed model, and the arrays that stand for it."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bayes_secpois.inference.terms import finite

_Level = tuple[str, Hashable]


@dataclass(frozen=True)
class Observation:
    """One row. Names of coefficients and spreads are keys of the `MixedModel`'s priors."""

    low: float
    high: float
    terms: Mapping[str, float]  # coefficient -> its predictor
    residual: str
    groups: Sequence[tuple[str, Hashable]] = ()  # spread and level; the first is integrated out
    own_sd: float = 0.0
    predictor_sd: float = 0.0  # of the predictor of the model's `slope`

    @property
    def face(self) -> float:
        ends = [end for end in (self.low, self.high) if abs(end) < np.inf]
        return sum(ends) / len(ends)


@dataclass
class MixedModel:
    coefficients: dict[str, tuple[float, float]] = field(default_factory=dict)  # mean, SD
    # Mean and SD of a normal cut off at 0: with mean 0, a half-normal.
    spreads: dict[str, tuple[float, float]] = field(default_factory=dict)
    rows: list[Observation] = field(default_factory=list)
    slope: str | None = None


def _split_groups(rows: Sequence[Observation]) -> tuple[list[_Level], list[_Level]]:
    """Levels whose effects are integrated out, and levels whose effects are sampled."""
    censored = Counter(row.groups[0] for row in rows if row.groups and row.low != row.high)
    first = dict.fromkeys(row.groups[0] for row in rows if row.groups)
    integrated = dict.fromkeys(level for level in first if censored[level] <= 1)
    every = dict.fromkeys(level for row in rows for level in row.groups)
    return list(integrated), [level for level in every if level not in integrated]


def mixed_arrays(spec: MixedModel) -> dict[str, Any]:
    """Values are taken from what the priors' means predict, which is kept as `offset`."""
    rows, names = spec.rows, list(spec.coefficients)
    integrated, sampled = _split_groups(rows)
    spread = {name: i for i, name in enumerate(spec.spreads)}
    # Rows with no effect to integrate out share a last group, whose effect is 0.
    group: dict[_Level | None, int] = {level: i for i, level in enumerate(integrated)}
    firsts = [next(iter(row.groups), None) for row in rows]
    row_group = np.array([group.get(level, len(group)) for level in firsts], dtype=int)
    prior_mean, prior_sd = np.array(list(spec.coefficients.values()), dtype=float).T
    spread_mean, spread_sd = np.array(list(spec.spreads.values()), dtype=float).T
    design = np.array(
        [
            [row.terms.get(name, 0.0) for name in names] + [s in row.groups for s in sampled]
            for row in rows
        ],
        dtype=float,
    ).reshape(len(rows), len(names) + len(sampled))
    low, high, face, own_sd, predictor_sd = (
        np.array([getattr(row, name) for row in rows], dtype=float)
        for name in ("low", "high", "face", "own_sd", "predictor_sd")
    )
    censored, offset = np.flatnonzero(low != high), design[:, : len(names)] @ prior_mean
    return {
        "spread_mean": spread_mean,
        "spread_sd": spread_sd,
        "spread_step": np.hypot(spread_mean, spread_sd),
        "prior_variance": np.r_[np.maximum(prior_sd**2, 1e-10), np.full(len(sampled), 1e-10)],
        "is_effect": np.r_[np.zeros(len(names)), np.ones(len(sampled))],
        "effect_spread": np.array([0] * len(names) + [spread[name] for name, _ in sampled]),
        "is_slope": np.array([name == spec.slope for name in (*names, *sampled)], dtype=float),
        "slope_mean": float(spec.coefficients[spec.slope][0]) if spec.slope else 0.0,
        "design": design,
        "offset": offset,
        "y": face - offset,
        "exact": (low == high).astype(float),
        "own_variance": own_sd**2,
        "predictor_variance": predictor_sd**2,
        "row_spread": np.array([spread[row.residual] for row in rows], dtype=int),
        "row_group": row_group,
        "has_effect": np.r_[np.ones(len(integrated)), 0.0],
        "group_spread": np.array([*(spread[name] for name, _ in integrated), 0]),
        "censored_row": censored,
        "censored_group": row_group[censored],
        "low": finite((low - offset)[censored]),
        "high": finite((high - offset)[censored]),
    }
