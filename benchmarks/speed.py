"""Time `derive hcb` against baselines, all in one run. Use a quiet machine.

python benchmarks/speed.py [--pymc HAND-WRITTEN.py] [--jags MODEL.R]
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from statistics import median

import numpy as np
import pandas as pd

import bayes_secpois as sp
from bayes_secpois.inputs.examples import examples

DERIVE = [sys.executable, "-m", "bayes_secpois", "derive", "hcb", "--json"]
POLICIES = {"toxicity.assessment_factor": 5, "monitored_fish.trophic_level": 3, "scope": "any-site"}


def seconds(function, *arguments, **keywords) -> float:
    start = time.perf_counter()
    function(*arguments, **keywords)
    return time.perf_counter() - start


def command(words: list[str], repeats: int = 3, **environment: str) -> float:
    how = {"check": True, "capture_output": True, "env": os.environ | environment}
    return median(seconds(subprocess.run, words, **how) for _ in range(repeats))


def other_data(index: int) -> dict:
    """Changes that give HCB other tables, each of another size."""
    rng, folder, changes = np.random.default_rng(index), examples()["hcb"], {}
    for slot in ("baf_fish", "bcf", "bmf_fish"):
        table = pd.read_csv(folder / f"{slot}.csv")
        table = pd.concat([table, table.sample(index % 4, random_state=index)]).iloc[index % 3 :]
        table["value"] *= rng.lognormal(0, 0.3, len(table))
        changes[f"{slot}.table"] = table.reset_index(drop=True)
    return changes | {"toxicity.other_species_tested": index % 7}


def megabytes(who: int) -> float:
    return resource.getrusage(who).ru_maxrss / 1024


def further_fits(count: int, jags: str | None) -> None:
    """A machine's pace drifts, so each fit is set against what is timed straight after it."""
    sp.derive("hcb")
    rounds, least = [], []
    for index in range(count):
        changes, start = other_data(index), time.perf_counter()
        result = sp.derive("hcb", set=changes)
        times = {"further fit": time.perf_counter() - start}
        times |= {key: seconds(sp.derive, result, set={key: v}) for key, v in POLICIES.items()}
        rounds.append(times | ({"JAGS": command(["Rscript", jags], 1)} if jags else {}))
        least.append(min(estimate.ess for estimate in result.standards.values()))
        if index + 1 in (10, count):
            print(f"peak memory after {index + 1} fits: {megabytes(resource.RUSAGE_SELF):.0f} MB")
    table = pd.DataFrame(rounds)
    fits = table["further fit"]
    print(f"least ESS of any standard: {min(least)}")
    print(table.agg(["median", "mean"]).T.round(3))
    for key in POLICIES:
        print(f"{key} / further fit: {(table[key] / fits).median():.3f}")
    if jags:
        print(f"further fit / JAGS: {(fits / table['JAGS']).median():.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pymc")
    parser.add_argument("--jags")
    parser.add_argument("--fits", type=int, default=200)
    arguments = parser.parse_args()
    times = {}
    with tempfile.TemporaryDirectory() as cache:
        times["cold start"] = command(DERIVE, 1, BAYES_SECPOIS_CACHE=cache)
        times["warm start"] = command(DERIVE, BAYES_SECPOIS_CACHE=cache)
    print(f"peak memory of the command: {megabytes(resource.RUSAGE_CHILDREN):.0f} MB")
    times["import pymc"] = command([sys.executable, "-c", "import pymc"])
    if arguments.pymc:
        times["hand-written PyMC"] = command([sys.executable, arguments.pymc])

    for name, taken in times.items():
        print(f"{name}: {taken:.2f} s; warm start over it: {times['warm start'] / taken:.2f}")
    if arguments.fits:
        further_fits(arguments.fits, arguments.jags)


if __name__ == "__main__":
    main()
