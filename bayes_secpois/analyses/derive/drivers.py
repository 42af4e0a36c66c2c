"""For each standard: the sources of its uncertainty, and what to measure next."""

from collections.abc import Callable, Mapping

import numpy as np

from bayes_secpois.analyses.derive.case import Case
from bayes_secpois.analyses.derive.draws import Draws
from bayes_secpois.arrays import Floats, Value
from bayes_secpois.results.variance import expected_widths, shapley_shares

Evaluate = Callable[[Mapping[str, Value]], Mapping[str, Value]]
_EXPERIMENTS = {
    "threshold": "one more species tested",
    "baf_fish": "one more BAF study",
    "tmf": "one more food web",
    "bmf_birds_mammals": "one more BMF study",
    "bcf": "one more BCF study",
    "baf_bivalves": "one more bivalve BAF study",
    "bsaf": "one more BSAF study",
}


def _source(case: Case, name: str) -> str:
    slot = name.removesuffix(" slope")
    return case.factors[slot].slot.source if slot in case.factors else "species sensitivity"


def _components(
    case: Case, draws: Draws, log: Mapping[str, Floats]
) -> list[tuple[str, str, Floats]]:
    """Each input as a sum of parts: one for each cause that bears on it, and its own remainder."""
    parts = []
    for name, value in log.items():
        own = value.ravel()
        causes = [cause for cause in draws.causes if name in cause.inputs]
        if causes:
            errors = [cause.errors.reshape(own.size, -1) for cause in causes]
            errors = [e - e.mean(axis=0) for e in errors]
            design = np.hstack(errors)
            weights = np.linalg.lstsq(design.T @ design, design.T @ own, rcond=1e-10)[0]
            edges = np.cumsum([e.shape[1] for e in errors])[:-1]
            explained = [e @ w for e, w in zip(errors, np.split(weights, edges), strict=True)]
            own = own - sum(explained)
            if name == "threshold" and case.assessment.threshold == "rule":
                # No SSD is involved: the remainder comes from the lowest species changing.
                sizes = np.array([part.var() for part in explained])
                shares = sizes / sizes.sum()
                explained = [p + own * s for p, s in zip(explained, shares, strict=True)]
                own = np.zeros_like(own)
            parts += [(name, c.source, p) for c, p in zip(causes, explained, strict=True)]
        parts.append((name, _source(case, name), own))
    return [part for part in parts if part[2].any()]


def variance_shares(
    case: Case, draws: Draws, log: Mapping[str, Value], evaluate: Evaluate, rng: np.random.Generator
) -> dict[str, dict[str, float]]:
    """`evaluate` gives the standards from the log10 inputs in `log`."""
    # The serious risk level sets no standard, and would take credit by following the threshold.
    log = {name: value for name, value in log.items() if name != "serious_risk"}
    varying = {name: np.asarray(value) for name, value in log.items() if np.ptp(value) > 1e-9}
    parts = [part for part in _components(case, draws, varying) if np.ptp(part[2]) > 1e-12]
    if not parts:
        return {}
    fixed = {name: float(np.mean(value)) for name, value in log.items()}
    sums = np.array([[name == other for other in varying] for name, _, _ in parts], dtype=float)

    def outputs(components: Floats) -> dict[str, Value]:
        totals = np.tensordot(sums, components, (0, -1))
        moved = {name: fixed[name] + total for name, total in zip(varying, totals, strict=True)}
        return {name: np.log10(value) for name, value in evaluate(fixed | moved).items()}

    components = np.column_stack([part - part.mean() for _, _, part in parts])
    return shapley_shares(components, [source for _, source, _ in parts], outputs, rng)


def next_measurements(
    draws: Draws, standards: Mapping[str, Value], rng: np.random.Generator
) -> dict[str, dict[str, float]]:
    """Each standard's interval as upper over lower: now, and as expected after each experiment."""
    logs = {name: np.log10(value) for name, value in standards.items()}
    targets = {name: log for name, log in logs.items() if np.ptp(log) > 1e-9}
    if not targets:
        return {}
    possible = {
        text: draws.next_value[n] for n, text in _EXPERIMENTS.items() if n in draws.next_value
    }
    return {
        name: dict(zip(["now", *possible], map(float, 10 ** np.minimum(w, w[0])), strict=True))
        for name, w in expected_widths(targets, list(possible.values()), rng).items()
    }
