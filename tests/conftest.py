import numpy as np
import pytest

from wavecore._kernels import core
from wavecore.transforms import functions, runtime


@pytest.fixture
def rng():
    return np.random.default_rng(20261220)


@pytest.fixture(params=core.USABLE_ISAS)
def isa(request, monkeypatch):
    """Run a test on each instruction set that this machine has."""
    monkeypatch.setattr(runtime, "isa", request.param)
    monkeypatch.setattr(functions, "_latest", (None,) * 5)
    functions._cached_plan_for.cache_clear()
    yield request.param
    functions._cached_plan_for.cache_clear()
