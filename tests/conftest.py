import numpy as np
import pytest

from wavecore._caches import clear_caches
from wavecore._kernels import core


@pytest.fixture
def rng():
    return np.random.default_rng(20261220)


@pytest.fixture(params=core.USABLE_ISAS)
def isa(request):
    """Run a test on each instruction set that this machine has."""
    usual = core.current_isa()
    core.use_isa(request.param)
    clear_caches()
    yield request.param
    core.use_isa(usual)
    clear_caches()
