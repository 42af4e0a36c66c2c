"""Tell chance from error in the calibration of the SSD with ten species.

    python benchmarks/ssd_exact_ranks.py runs/calibration/ssd-10-species.jsonl

Here the posterior is known by quadrature. Its ranks on the same data sets show whether ours differ
from the right ones, and its ranks on many more show whether the simulation itself is sound.
"""

import json
import sys
import zlib
from pathlib import Path

import numpy as np
from scipy import special, stats

SPECIES, DATA_SETS = 10, 40_000
Z = np.linspace(-7, 7, 701)
SIGMA = 0.65 * np.exp(0.3 * Z)


def exact_rank(index: int) -> float:
    """Of the true HC5, on the data set that calibration/ssd.py draws for this index."""
    rng = np.random.default_rng([zlib.crc32(b"ssd: 10 species"), index])
    sigma = rng.lognormal(np.log(0.65), 0.3)
    y = sigma * stats.norm.rvs(size=SPECIES, random_state=rng)
    weight = -(Z**2) / 2 - (SPECIES - 1) * np.log(SIGMA) - SPECIES * y.var() / (2 * SIGMA**2)
    gap = special.ndtri(0.05) * (sigma - SIGMA) - y.mean()
    return float(special.softmax(weight) @ special.ndtr(gap * np.sqrt(SPECIES) / SIGMA))


def main() -> None:
    lines = Path(sys.argv[1]).read_text().splitlines()
    ours = np.array([json.loads(line)["hc5"] for line in lines])
    same, rest = np.split(np.array([exact_rank(i) for i in range(DATA_SETS)]), [len(ours)])
    print(f"our rank less the exact one: {np.mean(ours - same):.4f} ± {stats.sem(ours - same):.4f}")
    for name, ranks in (("ours", ours), ("exact, same data", same), ("exact, new data", rest)):
        print(f"{name}: {len(ranks)} data sets, p = {stats.kstest(ranks, 'uniform').pvalue:.2g}")


if __name__ == "__main__":
    main()
