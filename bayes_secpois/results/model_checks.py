"""Checks that suit any fit: how much the priors matter, and whether the model fits the data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from bayes_secpois.arrays import Floats, Value
from bayes_secpois.inference.priors import Prior
from bayes_secpois.results.records import Check
from bayes_secpois.results.reweighting import interval_ends

# A parameter is mostly prior when it keeps this share of its prior variance.
_MOSTLY_PRIOR = 0.5
# A prior matters when nudging it moves an end of an interval by this share of its width.
_MATTERS = 0.1
_MISFIT = 0.01


@dataclass(frozen=True)
class PriorUse:
    """A parameter's draws, on the scale on which its prior is stated."""

    label: str
    prior: Prior
    draws: Floats

    def _standardised(self) -> Floats:
        prior, draws = self.prior, self.draws.ravel()
        if prior.family == "half-normal":
            return draws / prior["scale"]
        if prior.family == "log-normal":
            return np.log(draws / prior["median"]) / prior["sd_ln"]
        return (draws - prior["mean"]) / prior["sd"]

    def variance_kept(self) -> float:
        prior_variance = 1 - 2 / np.pi if self.prior.family == "half-normal" else 1.0
        return float(self._standardised().var() / prior_variance)

    def nudged(self) -> list[Floats]:
        """Log weights that shift the prior by its own SD, or scale a half-normal by 1.4."""
        z = self._standardised()
        if self.prior.family == "half-normal":
            return [z**2 * (1 - scale**-2) / 2 for scale in (1.4, 1 / 1.4)]
        return [z, -z]


def prior_check(targets: Mapping[str, Value], uses: Sequence[PriorUse]) -> Check:
    """Reweight the draws to nudged priors. `targets` are the results, by label, on a log scale."""
    # The first column leaves the draws as they are, and each prior then has two.
    nudges = [log_weight for use in uses for log_weight in use.nudged()]
    shifts = {}
    if nudges:
        log_weights = np.array([np.zeros_like(nudges[0]), *nudges], dtype=np.float32)
        weights = np.exp(log_weights - log_weights.max(axis=1, keepdims=True)).T.copy()
        varying = {label: values for label, values in targets.items() if np.ptp(values) > 1e-9}
        for label, ends in zip(varying, interval_ends(varying.values(), weights), strict=True):
            moved = np.abs(ends[:, 1:] - ends[:, :1]).max(axis=0) / max(np.ptp(ends[:, 0]), 1e-9)
            shifts[label] = moved.reshape(-1, 2).max(axis=1)
    findings = []
    for i, use in enumerate(uses if shifts else ()):
        shift, label = max((float(moved[i]), label) for label, moved in shifts.items())
        if shift >= _MATTERS:
            mostly = use.variance_kept() > _MOSTLY_PRIOR
            findings.append(
                f"{use.label[0].upper()}{use.label[1:]} "
                + ("is mostly prior: the data say little about it" if mostly else "feels its prior")
                + f". A plausible change to that prior moves the interval of {label} by "
                f"{shift:.0%} of its width."
            )
    if findings:
        return Check("prior_sensitivity", "warn", " ".join(findings))
    return Check(
        "prior_sensitivity",
        "pass",
        f"No plausible change to one prior moves an interval by {_MATTERS:.0%} of its width.",
    )


def thinning(shape: Sequence[int]) -> int:
    """One in how many draws a predictive check needs."""
    return max(1, math.prod(shape) // 500)


def predictive_check(subject: str, scores: Floats, labels: Sequence[str], name: str) -> Check:
    """A posterior predictive check. `scores`, by draw and row, should be standard normal."""
    scores = scores.reshape(-1, scores.shape[-1])
    scores = scores[:: thinning(scores.shape[:1])]
    rows = scores.shape[1]
    if rows < 3:
        return Check(name, "unknown", f"Too few values to judge how the model fits {subject}.")
    # The chance that data simulated from a draw would be as extreme, averaged over the draws.
    p_extreme = np.mean(1 - special.erf(np.abs(scores).max(axis=1) / np.sqrt(2)) ** rows)
    p_scatter = np.mean(special.chdtrc(rows, (scores**2).sum(axis=1)))
    if p_extreme < 5 * _MISFIT:
        worst = labels[int(np.abs(scores.mean(axis=0)).argmax())]
        text = f"{worst} lies further out than the model expects (p = {p_extreme:.2g})"
        return Check(name, "warn", f"In {subject}, {text}. Check its value and unit.")
    if not _MISFIT < p_scatter < 1 - _MISFIT:
        way = "wider" if p_scatter < 0.5 else "narrower"
        text = f"the scatter is {way} than the model and its priors expect (p = {p_scatter:.2g})"
        return Check(name, "warn", f"In {subject}, {text}.")
    return Check(name, "pass", f"Data simulated from the fit resemble {subject}.")
