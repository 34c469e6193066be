"""Each part imports only from the parts before it, as docs/architecture.md lists them."""

import ast
import re
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = [
    *(
        "_version",
        "_checks",
        "_caches",
        "_kernels",
        "banks",
        "_aliasing",
        "design",
        "catalog",
        "measure",
    ),
    *("transforms", "_components", "_threshold", "_denoise", "_stream", "plot", "dask", "pywt"),
    "__init__",
]
LOOKS_UP_NAMES = ("design/_given.py", "catalog")
REQUIRED = {"numpy", "scipy", "mpmath"}
EXTRAS = {"plot": {"matplotlib"}, "dask": {"dask"}}
SOURCES = [path.relative_to(ROOT / "wavecore") for path in sorted(ROOT.glob("wavecore/**/*.py"))]


def imports(node, package):
    """The full names of all that it imports when it runs."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        module = resolve_name("." * node.level + (node.module or ""), package)
        yield from (f"{module}.{alias.name}" for alias in node.names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imports(child, package)


def layer_of(source):
    return source.parts[0].removesuffix(".py")


def imported_by(source):
    tree = ast.parse((ROOT / "wavecore" / source).read_text())
    return [name.split(".") for name in imports(tree, ".".join(("wavecore", *source.parts[:-1])))]


def test_every_part_has_a_layer():
    assert set(map(layer_of, SOURCES)) == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_back(layer):
    earlier = LAYERS[: LAYERS.index(layer) + 1]
    libraries = {*sys.stdlib_module_names, *REQUIRED, *EXTRAS.get(layer, ())}
    for source in (source for source in SOURCES if layer_of(source) == layer):
        for first, *rest in imported_by(source):
            if first != "wavecore":
                assert first in libraries, source
            elif (source.as_posix(), rest[0]) != LOOKS_UP_NAMES:
                assert rest[0] in earlier, source


def test_the_c_library_knows_nothing_of_python():
    for path in ROOT.glob("csrc/**/*.[ch]"):
        assert not re.search(r"#include.*(Python|numpy)", path.read_text()), path
