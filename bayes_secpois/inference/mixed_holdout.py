"""How a `MixedModel` predicts rows that are left out. Censored rows take no part.

Given the spreads, the rows are jointly normal, so every coefficient and group effect is
integrated out exactly. The few spreads are integrated over quasi-random points. Unlike
reweighted draws, this stays accurate when a whole group is left out.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence

import numpy as np
from scipy import special
from scipy.stats import qmc

from bayes_secpois.arrays import Floats
from bayes_secpois.inference.mixed_design import MixedModel

_LOG2_POINTS = 10


def _given_spreads(spec: MixedModel, spreads: Floats) -> Iterator[tuple[Floats, Floats, float]]:
    """For each set of spreads: the rows' precision Q, Q·(y − prior mean), and log density."""
    rows = [row for row in spec.rows if row.low == row.high]
    design = np.array([[row.terms.get(name, 0.0) for name in spec.coefficients] for row in rows])
    mean, sd = np.array(list(spec.coefficients.values())).T
    y = np.array([row.low for row in rows]) - design @ mean
    fixed = design * sd**2 @ design.T + np.diag([row.own_sd**2 for row in rows])
    parts = np.zeros((len(rows), len(rows), len(spec.spreads)))
    for k, name in enumerate(spec.spreads):
        levels = [dict(row.groups).get(name) for row in rows]
        parts[..., k] = [[a is not None and a == b for b in levels] for a in levels]
        parts[..., k] += np.diag([float(row.residual == name) for row in rows])
    for values in spreads:
        covariance = fixed + parts @ values**2
        precision = np.asarray(np.linalg.inv(covariance), dtype=float)
        pull = precision @ y
        yield precision, pull, -(np.linalg.slogdet(2 * np.pi * covariance)[1] + y @ pull) / 2


def _points(spec: MixedModel, draws: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """Spreads and their log prior weights. Half cover the posterior and half the prior."""
    logs = np.log(np.stack([draws[name].ravel() for name in spec.spreads], axis=1))
    mean, sd = np.array(list(spec.spreads.values())).T
    centres = np.array([logs.mean(axis=0), np.log(np.hypot(mean, sd) / 2)])
    widths = np.array([0.7 * logs.std(axis=0), np.full(len(sd), 0.6)])
    uniform = qmc.Sobol(len(sd), scramble=False).random_base2(_LOG2_POINTS)
    logistic = special.logit(uniform + 0.5 / len(uniform))
    points = np.concatenate(centres[:, None] + widths[:, None] * logistic)
    z = (points - centres[:, None]) / widths[:, None]
    proposal = (special.log_expit(z) + special.log_expit(-z) - np.log(widths[:, None])).sum(axis=2)
    prior = (points - ((np.exp(points) - mean) / sd) ** 2 / 2).sum(axis=1)
    weight = prior - special.logsumexp(proposal, axis=0)
    matters = weight > weight.max() - 200  # the rest are vast, and would overflow
    return np.exp(points[matters]), weight[matters]


def held_out(
    spec: MixedModel, draws: Mapping[str, Floats], groups: Sequence[Hashable]
) -> tuple[Floats, Floats]:
    """Log predictive densities of each exact row, and of each group, given all the others."""
    labels = [g for g, row in zip(groups, spec.rows, strict=True) if row.low == row.high]
    blocks = [np.flatnonzero([g == label for g in labels]) for label in dict.fromkeys(labels)]
    spreads, prior = _points(spec, draws)
    joint, left_out = [], []
    for precision, pull, density in _given_spreads(spec, spreads):
        own = np.diag(precision)
        doubled = list(np.log(own / (2 * np.pi)) - pull**2 / own)
        for block in blocks:
            part = precision[np.ix_(block, block)]
            misfit = pull[block] @ np.linalg.solve(part, pull[block])
            doubled.append(np.linalg.slogdet(part / (2 * np.pi))[1] - misfit)
        joint.append(density)
        left_out.append(np.array(doubled) / 2)
    weight = (prior + np.array(joint))[:, None]
    scores = special.logsumexp(weight) - special.logsumexp(weight - np.array(left_out), axis=0)
    return scores[: len(labels)], scores[len(labels) :]
