"""Data flows one way, as docs/code.md says."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "bayes_secpois"
LAYERS = ["guidance", "inputs", "inference", "results", "reporting", "analyses", "cli"]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_none_above_it(layer):
    above = tuple(f"bayes_secpois.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    paths = set((PACKAGE / layer).rglob("*.py")) - {PACKAGE / "results" / "result.py"}
    assert paths
    assert [(p.name, m) for p in paths for m in imported(p) if m.startswith(above)] == []


def test_one_module_imports_the_samplers():
    heavy = ("pymc", "pytensor", "nutpie", "arviz")
    users = {p.name for p in PACKAGE.rglob("*.py") for m in imported(p) if m.startswith(heavy)}
    assert users == {"backend.py"}
