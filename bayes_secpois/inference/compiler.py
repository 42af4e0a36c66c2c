"""Compile a PyMC model once, for data of any size.

nutpie's own compiler fixes the number of parameters, and its wrappers cannot be cached. Here
the data and the parameters' lengths are arguments of one function that PyTensor caches.

A model is a function of its data that declares each array with `pm.Data` and its dimensions, in a
model made with `check_bounds=False`. Its free variables are scalars, or vectors along a dimension
of some data array. Its structure must not depend on the data's values.
"""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from bayes_secpois.arrays import Floats
from bayes_secpois.inference import cache
from bayes_secpois.inference.backend import pm, pt, pytensor, quiet

Data: TypeAlias = Mapping[str, np.ndarray]
Builder: TypeAlias = Callable[[Data], Any]

log = logging.getLogger("bayes_secpois")


@dataclass(frozen=True)
class Compiled:
    data_names: tuple[str, ...]
    stacks: tuple[tuple[str, ...], ...]  # arrays of one shape, which the density takes as one
    # For each free variable, the data array and axis that give its length; None for a scalar.
    lengths: tuple[tuple[str, int] | None, ...]
    output_names: tuple[str, ...]
    density: Any
    outputs: Any

    def edges(self, data: Data) -> np.ndarray:
        """Where each free variable starts in the sampler's vector, and where the last ends."""
        sizes = [1 if axis is None else data[axis[0]].shape[axis[1]] for axis in self.lengths]
        return np.cumsum([0, *sizes], dtype=np.int64)

    def log_density(self, data: Data) -> Callable[[Floats], tuple[float, Floats]]:
        """The log posterior density and its gradient, on the unconstrained scale."""
        stacked = ([data[name] for name in stack] for stack in self.stacks)
        return partial(self.density.vm.jit_fn, *(np.array(s if s[1:] else s[0]) for s in stacked))

    def expand(self, data: Data, points: Floats) -> dict[str, Floats]:
        """Every named variable of the model at points given by chain, draw and parameter."""
        flat, edges = points.reshape(-1, points.shape[-1]), self.edges(data)
        free = [
            flat[:, start] if axis is None else flat[:, start:end]
            for axis, start, end in zip(self.lengths, edges, edges[1:], strict=False)
        ]
        with np.errstate(all="ignore"):
            values = self.outputs(*(data[name] for name in self.data_names), *free)
        return {
            name: np.array(value, dtype=float).reshape(points.shape[:2] + value.shape[1:])
            for name, value in zip(self.output_names, values, strict=True)
        }


_compiled: dict[Builder, Compiled] = {}


def compiled(build: Builder, data: Data) -> Compiled:
    """The compiled model; `data` serves only to give the arrays' types the first time."""
    if build not in _compiled:
        log.info("Preparing the %s model (the first time, this can take minutes)", title(build))
        with quiet():
            model = _compile(build(data))
            with cache.guarded(cache.folder()):
                model.log_density(data)(np.zeros(model.edges(data)[-1]))
        _compiled[build] = model
    return _compiled[build]


def title(build: Builder) -> str:
    return build.__name__.removesuffix("_model").replace("_", " ")


def _length_source(model: Any, variable: Any) -> tuple[str, int] | None:
    if variable.ndim == 0:
        return None
    (dim,) = model.named_vars_to_dims[variable.name]
    for array in model.data_vars:
        dims = list(model.named_vars_to_dims.get(array.name, ()))
        if dim in dims:
            return array.name, dims.index(dim)
    raise ValueError(f"no data array has the dimension {dim!r} of {variable.name!r}")


def _stacked(model: Any) -> tuple[tuple[tuple[str, ...], ...], list[Any], dict[Any, Any]]:
    """Each argument costs as much as a step of the model, so arrays of one shape share one."""
    alike: dict[Any, list[Any]] = {}
    for array in model.data_vars:
        dims = tuple(model.named_vars_to_dims.get(array.name, ()))
        alike.setdefault((array.dtype, dims), []).append(array)
    arguments: list[Any] = []
    unstacked: dict[Any, Any] = {}
    for first, *others in alike.values():
        stack = pt.tensor(dtype=first.dtype, shape=(None,) * (first.ndim + bool(others)))
        arguments.append(stack)
        unstacked |= {a: stack[i] if others else stack for i, a in enumerate([first, *others])}
    return tuple(tuple(a.name for a in same) for same in alike.values()), arguments, unstacked


def _without_views(expressions: list[Any]) -> list[Any]:
    """A deterministic is a view of its expression, and views would be taken draw by draw."""
    whole = pytensor.graph.FunctionGraph(outputs=expressions, clone=False)
    for node in whole.toposort():
        if isinstance(node.op, pytensor.compile.ops.ViewOp):
            whole.replace(node.outputs[0], node.inputs[0])
    return list(whole.outputs)


def _compile(model: Any) -> Compiled:
    graph = pytensor.graph
    arrays = {shared: shared.type(name=shared.name) for shared in model.data_vars}
    lengths = tuple(_length_source(model, variable) for variable in model.free_RVs)
    values = [model.rvs_to_values[variable] for variable in model.free_RVs]
    stacks, arguments, unstacked = _stacked(model)
    by_name = {shared.name: array for shared, array in unstacked.items()}

    point, start, parts = pt.dvector("point"), 0, {}
    for value, axis in zip(values, lengths, strict=True):
        size = 1 if axis is None else by_name[axis[0]].shape[axis[1]]
        parts[value] = point[start] if axis is None else point[start : start + size]
        start = start + size
    logp = graph.clone_replace(model.logp(), unstacked | parts)
    logp = graph.rewrite_graph(
        logp, include=["canonicalize", "stabilize", "local_remove_check_parameter"]
    )
    with model:
        density = pm.pytensorf.compile(
            [*arguments, point],
            [logp, pt.grad(logp, point)],
            mode="NUMBA",
            on_unused_input="ignore",
        )

    # The outputs are needed once, for all draws together, so NumPy is quick enough.
    named = [*model.free_RVs, *model.deterministics]
    batched = {value: pt.tensor(shape=(None,) * (value.ndim + 1)) for value in values}
    expressions = graph.clone_replace(model.replace_rvs_by_values(named), arrays)
    outputs = pytensor.function(
        [*arrays.values(), *batched.values()],
        graph.vectorize_graph(_without_views(expressions), batched),
        mode=pytensor.compile.mode.Mode(linker="py", optimizer="merge"),
        on_unused_input="ignore",
    )
    return Compiled(
        tuple(a.name for a in arrays),
        stacks,
        lengths,
        tuple(variable.name for variable in named),
        density,
        outputs,
    )
