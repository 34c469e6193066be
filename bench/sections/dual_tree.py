"""The dual-tree transform beside one of its trees, and beside dtcwt.

dtcwt needs NumPy 1, so it runs in the interpreter that DTCWT_PYTHON names, and is asked by pipe.
"""

import os
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from benchmarks.cases import DUAL_TREE_IMAGES
from timing import duration, header, race, row

import wavecore as wc

SHAPE, WAVELET, LEVELS, *_ = DUAL_TREE_IMAGES[0]

# Its default filters, of 5, 7 and 10 taps, are shorter than ours.
DTCWT = f"""
import sys, dtcwt, numpy as np
x = np.random.default_rng(0).standard_normal({SHAPE}, dtype="float32")
transform = dtcwt.Transform2d()
pyramid = transform.forward(x, {LEVELS})
assert np.allclose(transform.inverse(pyramid), x, atol=1e-4)
for line in sys.stdin:
    transform.forward(x, {LEVELS}) if line.strip() == "forward" else transform.inverse(pyramid)
    print(flush=True)
"""


@contextmanager
def _dtcwt() -> Iterator[Callable[[str], None] | None]:
    if not (python := os.environ.get("DTCWT_PYTHON")):
        yield None
        return
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([python, "-c", DTCWT], **pipes) as peer:

        def run(direction: str) -> None:
            print(direction, file=peer.stdin, flush=True)
            if not peer.stdout.readline():
                raise RuntimeError(f"{python} could not run dtcwt")

        run("forward")
        yield run


def beside_one_tree() -> None:
    header(
        "hilbert, float32, 1024x1024, four levels",
        ["mode", "direction", "time", "time over one real tree", "x dtcwt"],
    )
    x, bank = DUAL_TREE_IMAGES[0].array(), wc.wavelet(WAVELET)
    with _dtcwt() as peer:
        for case in DUAL_TREE_IMAGES:
            forward = [case._replace(wavelet=w).forward(x) for w in (bank, bank.real)]
            inverse = [partial(wc.reconstruct, call()) for call in forward]
            np.testing.assert_allclose(inverse[0](), x, atol=1e-4)
            for direction, (ours, tree) in {"forward": forward, "inverse": inverse}.items():
                rivals = {"dtcwt": partial(peer, direction)} if peer else {}
                times = race(ours=ours, tree=tree, **rivals)
                ahead = times["dtcwt"] / times["ours"] if peer else "set DTCWT_PYTHON"
                row(
                    case.mode,
                    direction,
                    duration(times["ours"]),
                    times["ours"] / times["tree"],
                    ahead,
                )
