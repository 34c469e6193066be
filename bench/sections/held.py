"""Arrays as people hold them, beside contiguous ones of the type that they are transformed in."""

import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
from benchmarks.cases import HELD, HELD_IMAGE, HELD_LARGE
from timing import duration, header, race, row

import wavecore as wc

# Run in a fresh process. Writing 5 to clear_refs starts the high-water mark of memory anew.
PEAK_MEMORY = """
from benchmarks.cases import HELD_IMAGE
def status(key):
    return next(int(l.split()[1]) for l in open("/proc/self/status") if key in l) * 1024
case = HELD_IMAGE._replace(shape={shape}, layout={layout!r})
forward = case.forward(case.array({dtype!r}), dtype={computed!r})
HELD_IMAGE._replace(shape=(64, 64)).forward(HELD_IMAGE.array()[:64, :64])()
open("/proc/self/clear_refs", "w").write("5")
before, size = status("VmRSS"), forward().data.nbytes
print((status("VmHWM") - before) / size)
"""


def _peak(**arguments) -> float:
    code = PEAK_MEMORY.format(**arguments)
    return float(
        subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parents[1])
    )


def beside_contiguous() -> None:
    columns = ["input", "time", "over contiguous", "peak memory", "at ten times the size"]
    header(f"Arrays as people hold them: {HELD_IMAGE}", columns)
    for name, (dtype, computed, layout) in HELD.items():
        x = HELD_IMAGE._replace(layout=layout).array(dtype)
        ours = HELD_IMAGE.forward(x, dtype=computed)
        plain = HELD_IMAGE.forward(np.ascontiguousarray(x, computed))
        np.testing.assert_array_equal(ours().data, plain().data)
        times = race(ours=ours, plain=plain)
        peak = partial(_peak, dtype=dtype, computed=computed, layout=layout)
        peaks = (peak(shape=shape) for shape in (HELD_IMAGE.shape, HELD_LARGE))
        row(name, duration(times["ours"]), times["ours"] / times["plain"], *peaks)

    header("The inverse into an `out`, from float32", ["out", "time", "over contiguous"])
    c = HELD_IMAGE.forward(HELD_IMAGE.array("uint8"), dtype="float32")()
    for name in ("uint8", "int16", "a crop", "Fortran order"):
        dtype, _, layout = HELD[name]
        outs = HELD_IMAGE._replace(layout=layout).array(dtype), HELD_IMAGE.array()
        ours, plain = (partial(wc.reconstruct, c, out=out) for out in outs)
        times = race(ours=ours, plain=plain)
        row(name, duration(times["ours"]), times["ours"] / times["plain"])
