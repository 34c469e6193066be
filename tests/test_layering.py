"""The layout that docs/architecture.md describes."""

import ast
import graphlib
import re
import sys
from collections import Counter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from tests.support import run

ROOT = Path(__file__).parents[1]
LAYERS = [
    *("_version", "_checks", "_caches", "_lazy", "_pickles", "_quota", "_kernels", "_algebra"),
    *("banks", "design", "catalog", "measure", "_engine", "_boundaries", "transforms", "_tools"),
    *("continuous", "capi", "plot", "dask", "torch", "pywt", ""),
]
REQUIRED = {"numpy", "scipy", "mpmath"}
EXTRAS = {"plot": {"matplotlib"}, "dask": {"dask"}, "torch": {"torch"}}
FAMILIES = {"wavecore/design", "wavecore/pywt"}
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted(ROOT.glob("wavecore/**/*.py"))
}
TREES = {name: ast.parse(path.read_text()) for name, path in SOURCES.items()}


def imports(node, package):
    """The full names of all that it imports when it runs, at once or on first use."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        module = resolve_name("." * node.level + (node.module or ""), package)
        yield from (f"{module}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.Call) and ast.unparse(node.func) == "exports":
        for module, names in ast.literal_eval(node.args[1]).items():
            yield from (resolve_name(module or f".{name}", package) for name in names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imports(child, package)


def imported_by(name):
    package = name if SOURCES[name].stem == "__init__" else name.rpartition(".")[0]
    names = imports(TREES[name], package)
    return {each if each in SOURCES else each.rpartition(".")[0] or each for each in names}


def layer_of(name):
    return [*name.split("."), ""][1]


def test_every_part_has_a_layer():
    assert set(map(layer_of, SOURCES)) == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_back(layer):
    earlier = LAYERS[: LAYERS.index(layer) + 1]
    libraries = {*sys.stdlib_module_names, *REQUIRED, *EXTRAS.get(layer, ())}
    for source in (source for source in SOURCES if layer_of(source) == layer):
        for name in imported_by(source):
            first = name.partition(".")[0]
            assert layer_of(name) in earlier if first == "wavecore" else first in libraries, source


def test_no_import_goes_in_a_circle():
    graphlib.TopologicalSorter({name: imported_by(name) for name in SOURCES}).prepare()


def test_no_folder_is_crowded():
    paths = [*SOURCES.values(), *ROOT.glob("csrc/*.[ch]"), *ROOT.glob("csrc/*/*.[ch]")]
    folders = Counter(p.parent.relative_to(ROOT).as_posix() for p in paths if p.stem != "__init__")
    assert {folder for folder, count in folders.items() if count > 15} <= FAMILIES


def test_only_the_engine_reads_the_fields_of_plans_and_coefficients():
    fields = {"_plan", "_transform", "_data", "_variant", "_request", "_planner", "_container"}
    for name in (name for name in SOURCES if layer_of(name) != "_engine"):
        for node in ast.walk(TREES[name]):
            if isinstance(node, ast.Attribute) and node.attr in fields:
                assert ast.unparse(node.value) == "self", (name, node.lineno)


@pytest.mark.parametrize(
    ("wavelet", "kinds"), [("db3", "fir"), ("cdf97", "fir lifting"), ("hilbert", "dual_tree fir")]
)
def test_a_transform_loads_only_its_own_kind(wavelet, kinds):
    script = f"""
import sys, numpy as np, wavecore as wc
wc.reconstruct(wc.decompose(np.ones(99), "{wavelet}"))
print(*(name for name, module in sys.modules.items() if hasattr(module, "__file__")))"""
    loaded = " ".join(sorted(run(script).split()))
    assert set(re.findall(r"wavecore.transforms\.(\w+)", loaded)) == set(kinds.split())
    assert not re.search(r"wavecore\.(design\.|measure|_tools|_boundaries.interval)", loaded)


def test_the_c_driver_and_runtime_know_no_algorithm():
    for folder, known in {"runtime": {"runtime"}, "driver": {"runtime", "driver"}}.items():
        for path in ROOT.glob(f"csrc/{folder}/*.[ch]"):
            included = set(re.findall(r'#include "(\w+)/', path.read_text()))
            assert included - {"selftest"} <= known, path


def test_the_c_library_knows_nothing_of_python():
    for path in ROOT.glob("csrc/**/*.[ch]"):
        assert not re.search(r"#include.*(Python|numpy)", path.read_text()), path
