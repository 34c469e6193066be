"""Take a 4 GB Zarr array to its bands and back, disk to disk, on two small Dask workers.

Usage: python bench/out_of_core.py [FOLDER]

It needs 12 GB of disk. The second run kills one of its own workers halfway.
"""

import os
import signal
import sys
import tempfile
import threading
import time
from pathlib import Path

import dask
import dask.array as da
import numpy as np
from distributed import Client, LocalCluster, futures_of, wait
from timing import header, row

import wavecore as wc
import wavecore.dask as wd

SIDE, CHUNK, WAVELET, LEVEL = 32768, 2048, "db4", 3
NAMES = ["approx", *(f"detail{j}.{i}" for j in range(LEVEL, 0, -1) for i in range(3))]


def bands(c) -> list:
    return [c.approx, *(band for j in range(LEVEL, 0, -1) for band in c.details[j])]


def peak_bytes() -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) * 1024


def store(client: Client, arrays: dict[Path, da.Array], kills: bool = False) -> tuple[float, float]:
    """The seconds that it took, and the highest resident memory of any worker so far."""
    options = {"compute": False, "mode": "w", "compressors": None}
    writes = [array.to_zarr(path, **options) for path, array in arrays.items()]
    start, victim = time.perf_counter(), min(client.run(os.getpid).values())
    futures, peaks = futures_of(client.persist(writes)), []

    def kill_halfway() -> None:
        while sum(future.done() for future in futures) < len(futures) / 2:
            time.sleep(0.05)
        peaks.extend(client.run(peak_bytes).values())
        os.kill(victim, signal.SIGKILL)

    if kills:
        threading.Thread(target=kill_halfway, daemon=True).start()
    wait(futures)
    client.gather(futures)
    assert kills == (victim not in client.run(os.getpid).values())
    return time.perf_counter() - start, max(*peaks, *client.run(peak_bytes).values())


def run(folder: Path, x: da.Array, kills: bool) -> None:
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options |= {"scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, memory_limit="1GB", **options) as cluster,
        Client(cluster) as client,
    ):
        c = wd.decompose(x, WAVELET, LEVEL)
        paths = [folder / name for name in NAMES]
        forward = store(client, dict(zip(paths, bands(c), strict=True)), kills)
        approx, *rest = stored = list(map(da.from_zarr, paths))
        details = {j: tuple(rest[3 * (LEVEL - j) :][:3]) for j in c.details}
        y = wd.reconstruct(wd.LazyCoefficients(c.plan, approx, details))
        inverse = store(client, {folder / "y": y}, kills)

    with dask.config.set(scheduler="threads"):
        expected = wc.decompose(x.compute(), WAVELET, LEVEL)
        errors = [abs(a.compute() - b).max() for a, b in zip(stored, bands(expected), strict=True)]
        round_trip = abs(da.from_zarr(folder / "y") - x).max().compute()
    assert max(*errors, round_trip) < 1e-5
    times = (f"{seconds:.0f} s" for seconds, _ in (forward, inverse))
    peak = f"{max(forward[1], inverse[1]) / 1e6:.0f} MB"
    row(
        "one killed halfway" if kills else "two",
        *times,
        peak,
        f"{max(errors):.1e}",
        f"{round_trip:.1e}",
    )


def main() -> None:
    with tempfile.TemporaryDirectory(dir=sys.argv[1] if sys.argv[1:] else None) as folder:
        noise = da.random.default_rng(0).random((SIDE, SIDE), np.float32, chunks=CHUNK)
        noise.to_zarr(Path(folder, "x"), compressors=None)
        columns = [
            "workers",
            "forward",
            "inverse",
            "peak per worker",
            "off in-memory bands",
            "off x",
        ]
        header(f"{SIDE}x{SIDE} float32 in chunks of {CHUNK}x{CHUNK}, {WAVELET} L{LEVEL}", columns)
        for kills in (False, True):
            run(Path(folder), da.from_zarr(Path(folder, "x")), kills)


if __name__ == "__main__":
    main()
