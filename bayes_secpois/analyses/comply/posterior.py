"""Each series' geometric mean, draw by draw, against the standard.

The model sees results adjusted with the guidance's TMF and the stated levels. Each draw's
departure from those is applied afterwards, so monitoring data never update the TMF.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from bayes_secpois.analyses.comply.series import Series
from bayes_secpois.analyses.comply.standard import Standard
from bayes_secpois.analyses.comply.verdicts import verdict
from bayes_secpois.analyses.derive.protection import fraction_affected, has_fraction_affected
from bayes_secpois.arrays import Floats, Value
from bayes_secpois.guidance.monitoring import trophic_factor
from bayes_secpois.inference.censoring import normal_scores
from bayes_secpois.inference.fit import Convergence
from bayes_secpois.inference.priors import Priors
from bayes_secpois.inference.sampler import Sampler, until_converged
from bayes_secpois.inference.site_scatter import ScatterDraws, fit_scatter, scatter_likelihoods
from bayes_secpois.results.records import quantiles

MOST_DRAWS_KEPT = 10_000_000  # 80 MB; past this, only the summaries of the sites are kept
_DRAWS_FOR_SCORES = 100
_SERIES_FOR_PRIOR_CHECK = 10


@dataclass
class Posterior:
    convergence: Convergence
    scatter: Mapping[str, ScatterDraws]  # by pool
    tmf: Floats | None  # by chain and draw
    means: Floats | None  # by chain, draw and series
    rows: list[dict[str, Any]] = field(default_factory=list)
    scores: list[Floats] = field(default_factory=list)  # of each series, by draw and sample
    smallest: dict[str, Floats] = field(default_factory=dict)  # log means, by label


def estimate(series: Sequence[Series], standard: Standard, priors: Priors, seed: int) -> Posterior:
    likelihoods = {
        pool: scatter_likelihoods([s.values for s in series if s.pool == pool])
        for pool in sorted({s.pool for s in series})
    }

    def attempt(sampler: Sampler) -> tuple[Any, Mapping[str, Value]]:
        fits = {
            pool: fit_scatter(sampler, values, priors["scatter"], priors["scatter_variation"])
            for pool, values in likelihoods.items()
        }
        # Given these, the sites' draws are independent of each other and need no check.
        return (sampler, fits), {f"scatter_{pool}": fit.typical for pool, fit in fits.items()}

    (sampler, scatter), convergence = until_converged(attempt, seed)
    draws = _Draws(sampler, standard)
    keep = len(series) * draws.count <= MOST_DRAWS_KEPT
    found = Posterior(
        convergence,
        scatter,
        None if draws.tmf is None else draws.tmf.reshape(sampler.shape),
        np.empty((*sampler.shape, len(series))) if keep else None,
    )
    # The priors matter most where samples are fewest.
    detected = sorted((s for s in series if s.values.n), key=lambda s: len(s.samples))
    smallest = {id(s) for s in detected[:_SERIES_FOR_PRIOR_CHECK]}
    thin = slice(None, None, draws.count // _DRAWS_FOR_SCORES)
    for i, one in enumerate(series):
        rng = sampler.rng(f"{one.medium} {one.label!a}")
        level, sd = one.values.draw(scatter[one.pool].weights, rng)
        mean = draws.adjusted(one, level)
        found.rows.append(draws.row(one, mean) | {"scatter": float(np.median(sd))})
        low, high = one.bounds
        found.scores.append(normal_scores(low, high, level[thin, None], sd[thin, None], rng))
        if found.means is not None:
            found.means[..., i] = mean.reshape(sampler.shape)
        if id(one) in smallest:
            found.smallest[one.label] = np.log10(mean)
    return found


class _Draws:
    """The standard's draws, paired with the sampler's, and the errors that series share."""

    def __init__(self, sampler: Sampler, standard: Standard) -> None:
        self.standard, self.count = standard, int(np.prod(sampler.shape))
        self.pairing = standard.pairing(self.count)
        self.of = lru_cache(None)(lambda name: standard.draws(name, self.pairing))
        self.error = lru_cache(500)(lambda source: sampler.normal(ascii(source)).ravel())
        self.tmf: Floats | None = self.of("tmf") if standard.magnifies else None

    def adjusted(self, series: Series, log_mean: Floats) -> Floats:
        log_mean, stated = log_mean + series.origin, series.mean_level()
        level: Value = stated or 0.0
        for source, sd in series.errors().items():
            if source[0] == "level":
                level = level + sd * self.error(source)
            else:
                log_mean += sd * self.error(source)
        if stated is None or self.tmf is None or self.standard.tmf is None:
            return 10**log_mean
        applied = trophic_factor(self.standard.tmf, stated, self.standard.level)
        return 10**log_mean / applied * trophic_factor(self.tmf, level, self.standard.level)

    def row(self, series: Series, mean: Floats) -> dict[str, Any]:
        standard, name = self.standard, self.standard.name(series.medium)
        value, limits = standard.value(series.medium), series.limits
        # On a side that no result bounds, the posterior is the prior's tail and no finding.
        open_below, open_above = (bool(np.isinf(ends).all()) for ends in series.bounds)

        def summary(draws: Floats | None) -> dict[str, float | None]:
            hidden = {"median": open_below or open_above, "lower": open_below, "upper": open_above}
            if draws is None:
                return dict.fromkeys(hidden)
            return {key: None if hidden[key] else q for key, q in quantiles(draws).items()}

        p_exceed = float(np.mean(mean > value))
        blind = (open_below and min(limits) > value) or (
            open_above and max(s.value.low for s in series.samples) < value
        )
        affected = summary(
            fraction_affected(standard.result, name, mean, self.pairing)
            if has_fraction_affected(standard.result, name)
            else None
        )
        return {
            "site": series.site,
            "year": series.year,
            "medium": series.medium,
            "tissue": series.tissue,
            "species": "; ".join(sorted({s.sample.species for s in series.samples} - {""})),
            "samples": len(series.samples),
            "non_detects": len(limits),
            "unit": standard.result.standards[name].unit,
            "standard": value,
            "adjusted": series.guidance_value(),
            "limit": min(limits, default=None),
            **summary(mean),
            "p_exceed": p_exceed,
            "verdict": "undecided" if blind else verdict(p_exceed),
            "p_exceed_protective": (
                float(np.mean(mean > self.of(name))) if standard.from_toxicity else None
            ),
            "fraction_affected": affected["median"],
            "fraction_affected_lower": affected["lower"],
            "fraction_affected_upper": affected["upper"],
        }
