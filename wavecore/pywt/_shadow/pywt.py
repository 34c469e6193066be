"""What ``import pywt`` finds in a child of a process that called `wavecore.pywt.install`."""

import importlib
import importlib.util
import os
import sys

if __name__ == "pywt":
    del sys.modules["pywt"]
    if importlib.util.find_spec("wavecore"):
        importlib.import_module("wavecore.pywt").install()
    else:  # another Python, which keeps its own PyWavelets
        sys.path[:] = [entry for entry in sys.path if entry != os.path.dirname(__file__)]
        importlib.import_module("pywt")
