"""One site's level, by quadrature, so that the sampler never sees a parameter per site.

    y_i ~ Normal(level, scatter)     log10 values, some known only as bounds
    level ~ Normal(0, prior_sd)      the caller centres the values on the prior's mean

The scatter takes the values in `SCATTERS`. At each, the level is integrated out for the sampler
and drawn afterwards: in closed form if all values are exact, else on a grid.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from bayes_secpois.arrays import Floats
from bayes_secpois.inference.censoring import log_between

SCATTERS = np.geomspace(0.01, 3.0, 48)
_SD = SCATTERS[:, None]
_ROWS_AT_ONCE = 100


@dataclass(frozen=True)
class SiteValues:
    """Sufficient statistics of the exact values, and the distinct bounds of the others."""

    n: int
    mean: float
    squares: float
    low: Floats
    high: Floats
    count: Floats
    prior_sd: float

    @classmethod
    def of(cls, low: Floats, high: Floats, prior_sd: float) -> "SiteValues":
        is_exact = high - low < 1e-6
        exact = low[is_exact]
        mean = float(exact.mean()) if exact.size else 0.0
        bounds, count = np.unique(np.c_[low, high][~is_exact], axis=0, return_counts=True)
        squares = float(((exact - mean) ** 2).sum())
        return cls(
            exact.size, mean, squares, bounds[:, 0], bounds[:, 1], count.astype(float), prior_sd
        )

    @property
    def size(self) -> int:
        return self.n + int(self.count.sum())

    def log_density(self, level: Floats) -> Floats:
        """Log of likelihood times prior, up to a constant. `level` is by scatter and point."""
        total = -self.n * np.log(_SD) - (level / self.prior_sd) ** 2 / 2
        total -= (self.squares + self.n * (level - self.mean) ** 2) / (2 * _SD**2)
        for start in range(0, len(self.count), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            low, high = (
                (end[part] - level[..., None]) / _SD[..., None] for end in (self.low, self.high)
            )
            total += log_between(low, high) @ self.count[part]
        return total

    def log_likelihoods(self) -> Floats:
        """Of each scatter, with the level integrated out."""
        if self.count.size:
            return special.logsumexp(self._grid()[1], axis=1)
        centre, sd = self._conjugate()
        return self.log_density(centre[:, None])[:, 0] + np.log(sd)

    def draw(self, weights: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """A level and a scatter for each column of `weights`, the scatters' prior by draw."""
        if not self.count.size:
            k = _choose(weights, self.log_likelihoods(), rng)
            centre, sd = self._conjugate()
            return centre[k] + sd[k] * rng.standard_normal(k.size), SCATTERS[k]
        edges, log_mass = self._grid()
        totals = special.logsumexp(log_mass, axis=1)
        k = _choose(weights, totals, rng)
        cdf = np.c_[np.zeros(len(SCATTERS)), np.exp(log_mass - totals[:, None]).cumsum(axis=1)]
        # With the k-th CDF lifted by 2k, one interpolation inverts them all.
        lifted = cdf + 2 * np.arange(len(SCATTERS))[:, None]
        return np.interp(2 * k + rng.random(k.size), lifted.ravel(), edges.ravel()), SCATTERS[k]

    def _conjugate(self) -> tuple[Floats, Floats]:
        variance = 1 / (self.n / SCATTERS**2 + self.prior_sd**-2)
        return variance * self.n * self.mean / SCATTERS**2, np.sqrt(variance)

    def _grid(self) -> tuple[Floats, Floats]:
        """Edges and log masses of cells that are narrow where the density changes quickly.

        With non-detects alone the density is a cliff beside a plateau as wide as the prior.
        """
        centre, width = self._anchor()
        reach = 7 * _SD / np.sqrt(self.n) if self.n else np.abs(centre) + 6 * self.prior_sd
        cells = 48 if self.n else 160
        end = np.arcsinh(reach / width)
        steps = end * np.linspace(-1, 1, 2 * cells + 1)
        points = centre + width * np.sinh(steps)
        sizes = width * np.cosh(steps[:, 1::2]) * 2 * end / cells
        return points[:, ::2], self.log_density(points[:, 1::2]) + np.log(sizes)

    def _anchor(self) -> tuple[Floats, Floats]:
        """The mode and its width, by Newton's method; without exact values, the cliff's."""
        tightest = [end for end in (self.low.max(), self.high.min()) if np.isfinite(end)]
        start = self.mean if self.n else float(np.mean(tightest))
        pin = 0.0 if self.n else 1 / _SD**2  # as one exact value at the limit would
        centre, h = np.full_like(_SD, start), 0.01 * _SD
        under, over = np.full_like(_SD, -np.inf), np.full_like(_SD, np.inf)
        for _ in range(50):
            left, middle, right = self.log_density(centre + h * [-1, 0, 1]).T[..., None]
            slope = (right - left) / (2 * h) - pin * (centre - start)
            bend = np.maximum((2 * middle - left - right) / h**2, self.n / _SD**2) + pin
            moving = np.abs(slope) > 0.1 * np.sqrt(bend)
            if not moving.any():
                break
            under, over = np.where(slope > 0, centre, under), np.where(slope < 0, centre, over)
            step = centre + slope / bend
            outside = moving & ((step <= under) | (step >= over))
            step[outside] = (under[outside] + over[outside]) / 2
            centre = np.where(moving, step, centre)
        return centre, 1 / np.sqrt(bend)


def _choose(weights: Floats, log_likelihoods: Floats, rng: np.random.Generator) -> np.ndarray:
    likelihoods = np.exp(log_likelihoods - log_likelihoods.max())
    possible = np.flatnonzero(likelihoods > 1e-20)
    cumulative = weights[possible] * likelihoods[possible, None]
    for k in range(1, len(possible)):  # several times quicker than cumsum along this axis
        cumulative[k] += cumulative[k - 1]
    return possible[(cumulative < cumulative[-1] * rng.random(weights.shape[1])).sum(axis=0)]
