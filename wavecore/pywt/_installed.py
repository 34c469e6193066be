"""Where PyWavelets itself lies, for the files that only it has."""

import os
import sys
from importlib.machinery import PathFinder

# It holds a `pywt` that switches to wavecore, for other processes to find first.
SHADOW = os.path.join(os.path.dirname(__file__), "_shadow")


def real_folder() -> str | None:
    """That of the installed package, which is not imported."""
    spec = PathFinder.find_spec("pywt", [entry for entry in sys.path if not is_shadow(entry)])
    return os.path.dirname(spec.origin) if spec and spec.origin else None


def is_shadow(entry: object) -> bool:
    """Whether a folder on the path is `SHADOW`, of this or any other copy of wavecore."""
    return str(entry).endswith(os.path.join("wavecore", "pywt", "_shadow"))
