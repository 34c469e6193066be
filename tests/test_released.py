"""Programs and pickles from the release keep working."""

import importlib
import io
import json
import pickle
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import wavecore as wc
from tests import released
from tests.support import assert_close

FIXTURES = Path(__file__).parent / "fixtures/release1"
SIGNATURES = json.loads((FIXTURES / "signatures.json").read_text())


def is_positional(parameter):
    return parameter[1].startswith("POSITIONAL")


def test_every_released_call_still_binds_and_has_its_defaults():
    current = released.signatures()
    for name, parameters in SIGNATURES.items():
        assert name in current
        if parameters is not None:
            positional = list(filter(is_positional, parameters))
            assert current[name][: len(positional)] == positional, name
            assert all(each in current[name] for each in parameters), name
            assert all(each[2] for each in current[name] if each not in parameters), name


def assert_same(old, new):
    """Of one class, with the same numbers, and able to do the same."""
    if isinstance(new, tuple) and not hasattr(new, "_fields"):
        old, new = list(old), list(new)  # a level's bands were a plain tuple
    assert type(old) is type(new)
    if isinstance(new, np.ndarray | float):
        assert np.shape(old) == np.shape(new)
        if np.size(new):
            assert_close(np.asarray(old, np.result_type(new, 1.0)), new)
    elif isinstance(new, dict):
        assert old.keys() == new.keys()
        assert_same([old[key] for key in new], list(new.values()))
    elif isinstance(new, tuple | list):
        for pair in zip(old, new, strict=True):
            assert_same(*pair)
    elif isinstance(new, wc.Coefficients):
        assert repr(old) == repr(new)
        assert_same([old.data, wc.reconstruct(old)], [new.data, wc.reconstruct(new)])
    elif isinstance(new, partial):
        assert old.func is new.func
    elif hasattr(new, "get_leaf_nodes"):  # a node, which is part of a circle of references
        assert_same([old.path, old.data, old.wavelet], [new.path, new.data, new.wavelet])
    elif hasattr(new, "__dict__") and not isinstance(new, wc.Plan | wc.banks.Bank):
        assert_same(vars(old), vars(new))
    else:
        assert old == new


def test_a_pickle_of_every_public_class_loads():
    old = pickle.loads((FIXTURES / "instances.pickle").read_bytes())
    new = released.instances()
    assert_same(old, {name: new[name] for name in old})
    stream, _, _ = old["streams"]
    assert_same(stream.push(released.IMAGE[:, 0]), old["piece"])


def test_pickles_now_name_public_modules_alone():
    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            modules.add(module.removeprefix("wavecore") if module.startswith("wavecore") else "")
            return super().find_class(module, name)

    modules, c = set(), wc.decompose(np.ones(8), "haar")
    instances = [each for each in released.instances().values() if not isinstance(each, partial)]
    Recorder(io.BytesIO(pickle.dumps([instances, c.details, c.plan.as_operator()]))).load()
    assert modules <= set(released.MODULES)


@pytest.mark.parametrize("module", ["transforms", "transforms.plan"])
def test_old_imports_work(module):
    assert importlib.import_module(f"wavecore.{module}").Plan is wc.Plan
    assert wc.transforms.plan.Plan is wc.Plan
