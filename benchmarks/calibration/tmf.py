"""Simulation-based calibration of `tmf`.

Intercepts and the sites' mean δ15N have flat priors, so they can be fixed. That is exact as long
as the limit of detection moves with the data; it is therefore set from one sample's value.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

import bayes_secpois as sp

Outcome = dict[str, tuple[float, np.ndarray]]
COUNTS = (1, 2, 2, 3, 3, 4, 6, 12)


def _draw(rng: np.random.Generator, sites: int, censored: bool) -> tuple[pd.DataFrame, dict]:
    enrichment = rng.lognormal(np.log(3.4), 0.12)
    slope, within = rng.normal(0, 0.7, 2) / 3.4  # per ‰
    sample_sd, isotope_sd, spread = rng.lognormal(np.log([0.2, 0.7, 0.7 * 3.4]), 0.6)
    species_sd, local_sd, site_sd = np.abs(rng.normal(0, [0.5, 0.2, 0.3]))
    effects, rows = rng.normal(0, species_sd, len(COUNTS)), []
    for site in range(sites):
        own_slope = slope + (sites > 1) * rng.normal(0, site_sd) / 3.4
        for species, count in enumerate(COUNTS):
            mean = rng.normal(0, spread)
            centre = own_slope * mean + effects[species] + (sites > 1) * rng.normal(0, local_sd)
            for away in rng.normal(0, isotope_sd, count):
                value = rng.normal(centre + within * away, np.hypot(sample_sd, 0.01))
                rows.append((f"site {site}", f"taxon {species}", 15 + mean + away, 10**value))
    table = pd.DataFrame(rows, columns=["site", "species", "d15n", "concentration"])
    if censored:
        limit = table.concentration[0] * 0.7
        table["concentration"] = [f"<{limit}" if c < limit else str(c) for c in table.concentration]
    truths = {
        "tmf": 10 ** (slope * enrichment),
        "within_species": 10 ** (within * enrichment),
        "species_sd": species_sd,
        "sample_sd": sample_sd,
        "isotope_sd": isotope_sd,
    }
    return table, truths | ({"site_sd": site_sd, "local_sd": local_sd} if sites > 1 else {})


def _scenario(rng: np.random.Generator, seed: int, sites: int, censored: bool) -> Outcome:
    while True:
        table, truths = _draw(rng, sites, censored)
        try:
            posterior = sp.tmf(table, normalisation="wet", seed=seed).posterior
        except sp.InputError:
            continue  # too few detects; choosing by the data alone keeps the calibration
        found = {name: (float(truth), posterior[name].to_numpy()) for name, truth in truths.items()}
        return found | {"usual: pooled least squares": (truths["tmf"], _least_squares(table))}


def _least_squares(table: pd.DataFrame) -> np.ndarray:
    """All samples pooled, with non-detects at half their limit."""
    cells = table.concentration.astype(str)
    values = cells.str.lstrip("<").astype(float) / (1 + cells.str.startswith("<"))
    line = stats.linregress(table.d15n / 3.4, np.log10(values))
    return 10 ** np.array(stats.t.interval(0.9, len(table) - 2, line.slope, line.stderr))


SCENARIOS: dict[str, Callable[[np.random.Generator, int], Outcome]] = {
    "1 site, non-detects": partial(_scenario, sites=1, censored=True),
    "3 sites": partial(_scenario, sites=3, censored=False),
}
