"""Run the test files of the installed PyWavelets against `wavecore.pywt`.

Usage: python tests/run_pywavelets_suite.py [PYTEST OPTIONS]

The files are read where they are installed. PyWavelets lends them its sample data and its helpers
for tests, and nothing that transforms. A test may fail only by asking for a name that is out of
scope or private; it then counts as skipped.
"""

import importlib
import os
import sys
import types
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import wavecore.pywt

# The sample data, PyWavelets' own docstrings, and a file that cannot load without the cwt.
LEFT_OUT = ["test_data.py", "test_doc.py", "test_matlab_compatibility_cwt.py"]
PRIVATE = "is private to PyWavelets"


def private(name):
    def refuse(*_, **__):
        raise NotImplementedError(f"{name} {PRIVATE}")

    return refuse


def module(name, **attributes):
    sys.modules[name] = made = types.ModuleType(name)
    vars(made).update(attributes)
    return made


def stand_in():
    """Put wavecore.pywt in the place of pywt, and return the folder of the latter's tests."""
    lent = {name: importlib.import_module(f"pywt.{name}") for name in ("data", "_pytest")}
    folder = Path(sys.modules["pywt"].__file__).parent / "tests"
    for name in [name for name in sys.modules if name.partition(".")[0] == "pywt"]:
        del sys.modules[name]

    module("pywt", __path__=[], __getattr__=partial(getattr, wavecore.pywt), **lent)
    sys.modules.update({f"pywt.{name}": each for name, each in lent.items()})
    module("pywt._utils", AxisError=np.exceptions.AxisError)
    module("pywt._extensions._swt", swt_axis=private("swt_axis"))
    # Some tests reach public names by private paths.
    sys.modules["pywt"]._extensions = module("pywt._extensions", __path__=[], _pywt=wavecore.pywt)
    sys.modules["pywt"]._dwt = wavecore.pywt
    return folder


class SkipWhatIsLeftOut:
    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self):
        try:
            return (yield)
        except NotImplementedError as error:
            if not any(words in str(error) for words in ("out of scope", PRIVATE)):
                raise
            pytest.skip(str(error).partition(":")[0])


def main():
    folder = stand_in()
    options = ["-q", "-c", os.devnull, "-p", "no:cacheprovider", "--import-mode=importlib"]
    options += [
        "--noconftest",
        "--rootdir",
        str(folder),
        "-o",
        "markers=slow",
        "--disable-warnings",
    ]
    options += [f"--ignore={folder / name}" for name in LEFT_OUT]
    return pytest.main([str(folder), *options, *sys.argv[1:]], [SkipWhatIsLeftOut()])


if __name__ == "__main__":
    sys.exit(main())
