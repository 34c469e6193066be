"""Run other projects' tests with `wavecore.pywt` in the place of PyWavelets.

Usage: python tests/run_peer_suites.py [PYTEST OPTIONS]

Each release is unpacked in build/peers, and its tests are read there. PyWavelets lends them its
sample data and its helpers for tests, and nothing that transforms. So 1.10's run on any Python.
"""

import os
import subprocess
import sys
from pathlib import Path

PEERS = Path(__file__).parents[1] / "build" / "peers"
OPTIONS = ["-q", "-c", os.devnull, "-p", "no:cacheprovider", "--import-mode=importlib"]
OPTIONS += ["--noconftest", "-o", "markers=slow", "--disable-warnings"]
NOT_ITS_DOCSTRINGS = ["--ignore-glob=*/test_doc.py"]
ANY_PYTHON = ["--python-version", "3.12", "--only-binary", ":all:", "--ignore-requires-python"]

# The release, pip's options, its tests and pytest's options. Later scikit-images ship no tests.
SUITES = [
    ("PyWavelets==1.9.0", ANY_PYTHON, "pywt/tests", NOT_ITS_DOCSTRINGS),
    ("PyWavelets==1.10.0", ANY_PYTHON, "pywt/tests", NOT_ITS_DOCSTRINGS),
    (
        "scikit-image==0.25.2",
        [],
        "skimage/restoration/tests/test_denoise.py",
        ["-k", "wavelet or estimate_sigma or cycle_spinning"],
    ),
]


def passes(release, pip_options, tests, options):
    folder = PEERS / release.replace("==", "-")
    if not folder.exists():
        pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder]
        subprocess.run([*pip, *pip_options, release], check=True)
    print(release, flush=True)
    pytest = [
        sys.executable,
        "-m",
        "wavecore.pywt",
        "-m",
        "pytest",
        "--rootdir",
        (folder / tests).parent,
    ]
    command = [*pytest, folder / tests, *OPTIONS, *options, *sys.argv[1:]]
    return subprocess.run(command, env=os.environ | {"PYTHONPATH": str(folder)}).returncode == 0


if __name__ == "__main__":
    results = [passes(*suite) for suite in SUITES]
    sys.exit(not all(results))
