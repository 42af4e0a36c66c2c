"""Sample with nutpie, check convergence, and try harder before giving up."""

import ctypes
import hashlib
import inspect
import logging
import threading
import time
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pyarrow

from bayes_secpois.arrays import Floats, Value
from bayes_secpois.errors import ConvergenceError, InputError
from bayes_secpois.inference.backend import from_pyfunc, nutpie
from bayes_secpois.inference.compiler import Builder, Data, compiled, title
from bayes_secpois.inference.diagnostics import Mixing, mixing
from bayes_secpois.inference.fit import Convergence, Fit

T = TypeVar("T")
log = logging.getLogger("bayes_secpois")

CHAINS = 4
MAX_R_HAT = 1.01
MIN_ESS_REPORTED = 1000
MIN_ESS_PARAMETER = 400
_SECONDS_BETWEEN_PROGRESS = 5


@dataclass(frozen=True)
class Effort:
    tune: int
    draws: int
    target_accept: float
    divergent_share: float = 0.0  # tolerated, with a warning


EFFORTS = (
    Effort(200, 1000, 0.85),
    Effort(800, 2000, 0.95),
    Effort(2000, 5000, 0.99, divergent_share=0.001),
)
QUICK = Effort(150, 800, 0.8)  # enough for an SSD and tables of factors, which mix well


@dataclass
class Sampler:
    """One attempt at an analysis: all its fits have the same number of draws."""

    seed: int
    effort: Effort
    earlier: Mapping[str, Fit] = field(default_factory=dict)
    fits: dict[str, Fit] = field(default_factory=dict)

    @property
    def shape(self) -> tuple[int, int]:
        return CHAINS, self.effort.draws

    def rng(self, purpose: str) -> np.random.Generator:
        """A stream of its own for each purpose, so that adding one leaves the others alone."""
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])

    def normal(self, purpose: str, *size: int) -> Floats:
        """Standard normal numbers by chain, draw and `size`."""
        return self.rng(purpose).standard_normal(self.shape + size)

    def sample(self, build: Builder, data: Mapping[str, Any]) -> Mapping[str, Floats]:
        """Draws of every free and deterministic variable of a model, by chain and draw."""
        arrays = {name: _as_array(value) for name, value in data.items()}
        key = _fingerprint(build, arrays, self.seed, self.effort)
        if key not in self.fits:
            self.fits[key] = self.earlier.get(key) or self._fit(build, arrays)
        return self.fits[key].draws

    def _fit(self, build: Builder, data: Data) -> Fit:
        fit = self._run(build, data, self.effort.target_accept)
        if fit.divergences and not self.effort.divergent_share:
            # Smaller steps usually cure a divergence, and the other fits can stay as they are.
            return self._run(build, data, 1 - (1 - self.effort.target_accept) / 4)
        return fit

    def _run(self, build: Builder, data: Data, target_accept: float) -> Fit:
        model = compiled(build, data)
        size, tune = int(model.edges(data)[-1]), self.effort.tune
        density = model.log_density(data)
        log.info("Sampling the %s model", title(build))
        running = nutpie.sample(
            from_pyfunc(
                size,
                lambda: density,
                lambda *seeds: _Recorder(tune + self.effort.draws),
                [np.dtype(float)],
                [(size,)],
                ["point"],
                make_initial_point_fn=lambda s: np.random.default_rng(s).uniform(-1, 1, size),
            ),
            chains=CHAINS,
            cores=1,  # the density holds Python's lock, so more threads would only queue
            tune=tune,
            draws=self.effort.draws,
            target_accept=target_accept,
            seed=int(self.rng(build.__name__).integers(1, 2**31)),
            progress_bar=False,
            return_raw_trace=True,  # the same under every ArviZ, and quicker
            blocking=False,  # when blocking, nutpie answers Ctrl-C with a partial trace
        )
        draws, statistics = _wait(running, title(build)).get_arrow_trace()
        points = np.array([_column(chain, "point").reshape(-1, size)[tune:] for chain in draws])
        spreads = mixing({"point": points}).values()
        stuck = len(spreads) < size
        return Fit(
            model=title(build),
            draws=model.expand(data, points),
            divergences=sum(int(_column(chain, "diverging")[tune:].sum()) for chain in statistics),
            r_hat=np.inf if stuck else max(spread.r_hat for spread in spreads),
            ess=0.0 if stuck else min(spread.ess for spread in spreads),
        )


class _Recorder:
    """Passes on one chain's draws, and meanwhile keeps nutpie's thread known to Python.

    Otherwise Python sets the thread up afresh for every gradient, which doubles the time.
    """

    def __init__(self, draws: int) -> None:
        self._left = draws
        self._held: tuple[int, int] | None = None

    def __call__(self, point: Floats) -> dict[str, Floats]:
        self._left -= 1
        if self._held is None and self._left > 0:
            self._held = threading.get_ident(), ctypes.pythonapi.PyGILState_Ensure()
        elif self._held and self._left == 0 and self._held[0] == threading.get_ident():
            ctypes.pythonapi.PyGILState_Release(self._held[1])
        return {"point": point}


def _wait(running: Any, name: str) -> Any:
    start = time.monotonic()
    try:
        while True:
            try:
                return running.wait(timeout=_SECONDS_BETWEEN_PROGRESS)
            except TimeoutError:
                log.info("Sampling the %s model: %.0f s so far", name, time.monotonic() - start)
    except RuntimeError as error:
        raise ConvergenceError(
            f"The sampler could not explore the {name} model, so there is no result. "
            "Look for a value in the wrong unit, or a prior that the data contradict."
        ) from error
    except KeyboardInterrupt:
        running.cancel()
        raise


def _column(batch: Any, name: str) -> np.ndarray:
    column = pyarrow.array(batch.column(name))
    flat = column.flatten() if hasattr(column, "flatten") else column
    return np.asarray(flat.to_numpy(zero_copy_only=False))


def _as_array(value: Any) -> np.ndarray:
    array = np.asarray(value)
    if array.dtype.kind in "iu":
        return np.array(array, dtype=np.int32, order="C")  # as pm.Data holds integers
    # Rounding noise from a change of unit would otherwise send the chains down another path.
    return np.array(np.round(array.astype(float), 10) + 0.0, order="C")


def _fingerprint(build: Builder, data: Data, seed: int, effort: Effort) -> str:
    # With the model's source in it, a saved fit is never reused once that model has changed.
    source = Path(inspect.getfile(build)).read_bytes()
    digest = hashlib.sha256(source + repr((build.__name__, seed, effort)).encode())
    for name, array in sorted(data.items()):
        digest.update(repr((name, array.shape)).encode() + array.tobytes())
    return digest.hexdigest()[:20]


def until_converged(
    attempt: Callable[[Sampler], tuple[T, Mapping[str, Value]]],
    seed: int,
    earlier: Mapping[str, Fit] | None = None,
    quick: bool = False,
) -> tuple[T, Convergence]:
    """Run `attempt` with growing effort until its fits, and the quantities it names, converge.

    `attempt` returns its own result and the draws of each quantity that will be reported.
    Fits in `earlier` whose data, seed and effort are unchanged are not sampled again.
    """
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"The seed must be a whole number, 0 or more, not {seed!r}.")
    earlier = earlier or {}
    reached = max((fit.length for fit in earlier.values()), default=0)
    efforts = (QUICK, *EFFORTS) if quick else EFFORTS
    for effort in [e for e in efforts if e.draws >= reached] or efforts:
        sampler = Sampler(int(seed), effort, earlier)
        outcome, reported = attempt(sampler)
        spreads = mixing(reported)
        faults = _faults(sampler, spreads)
        if not faults:
            r_hats = [f.r_hat for f in sampler.fits.values()] + [m.r_hat for m in spreads.values()]
            return outcome, Convergence(
                fits=sampler.fits,
                chains=CHAINS,
                draws=effort.draws,
                r_hat=max(r_hats, default=1.0),
                ess={name: spread.ess for name, spread in spreads.items()},
            )
        log.info("Not converged (%s)", faults[0])
    raise ConvergenceError(
        f"The sampler did not converge, even with {CHAINS} chains of {effort.draws} draws, so "
        f"there is no result: {'; '.join(faults[:5])}. Look for a value in the wrong unit, "
        "data that are nearly all censored, or a prior that the data contradict."
    )


def _faults(sampler: Sampler, reported: Mapping[str, Mixing]) -> list[str]:
    tolerated = sampler.effort.divergent_share * CHAINS * sampler.effort.draws
    fits = sampler.fits.values()
    faults = [
        f"{fit.divergences} divergences in the {fit.model} model"
        for fit in fits
        if fit.divergences > tolerated
    ]
    parts = [(f"the {f.model} model", f.r_hat, f.ess, MIN_ESS_PARAMETER) for f in fits]
    parts += [(name, m.r_hat, m.ess, MIN_ESS_REPORTED) for name, m in reported.items()]
    for name, r_hat, ess, least in parts:
        if r_hat > MAX_R_HAT:
            faults.append(f"R-hat {r_hat:.3f} in {name}")
        elif ess < least:
            faults.append(f"effective sample size {ess:.0f} in {name}")
    return faults
