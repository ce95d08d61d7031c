"""Imports run one way, so that the paper's algorithm can be read on its own."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import ore_hyperexp

ROOT = Path(ore_hyperexp.__file__).parent
#: Each may import only from those before it. The first three serve all the others.
LAYERS = (
    "progress interrupts options algebra inputs local analytic exact combine terms report solve"
)
ORDER = [*LAYERS.split(), "closed_forms", "functions", "extension"]


def imported(path):
    package = ".".join(path.relative_to(ROOT.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}".split(".")[1] for alias in node.names)


@pytest.mark.parametrize("layer", ORDER)
def test_a_layer_imports_only_from_below(layer):
    paths = list((ROOT / layer).rglob("*.py")) or [ROOT / f"{layer}.py"]
    used = {name for path in paths for name in imported(path)}
    # The options ask whether ore_algebra is installed, and algebra/ needs no option.
    allowed = {*ORDER[: ORDER.index(layer) + 1], *["algebra"] * (layer == "options")}
    assert used <= allowed
