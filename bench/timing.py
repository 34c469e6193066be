"""Timing rivals in turn, and printing the result as Markdown."""

import math
import statistics
import time
from collections.abc import Callable, Iterable

ROUNDS = 15
BURST_SECONDS = 0.005
SLOW_SECONDS = 0.1  # a call this long needs no warming up, and evens out the noise itself


def _burst(call: Callable[[], object], slow: float) -> float:
    """The median time of repeated calls; tiny ones are timed in batches."""
    start = time.perf_counter()
    call()
    first = time.perf_counter() - start
    if first > slow:
        return first
    batch = math.ceil(1e-4 / first)
    times = []
    deadline = time.perf_counter() + BURST_SECONDS
    while len(times) < 3 or time.perf_counter() < deadline:
        start = time.perf_counter()
        for _ in range(batch):
            call()
        times.append((time.perf_counter() - start) / batch)
    return statistics.median(times)


def race(
    slow: float = SLOW_SECONDS, rounds: int = ROUNDS, /, **calls: Callable[[], object]
) -> dict[str, float]:
    """Seconds per call: the rivals take bursts in turn, and each gets the median of its own."""
    bursts: dict[str, list[float]] = {name: [] for name in calls}
    for done in range(rounds):
        for name, call in calls.items():
            # Slow calls sit out two rounds in three.
            if done % 3 == 0 or bursts[name][0] < SLOW_SECONDS:
                bursts[name].append(_burst(call, slow))
    return {name: statistics.median(times) for name, times in bursts.items()}


def duration(seconds: float) -> str:
    if seconds >= 0.9995:
        return f"{seconds:.3g} s"
    return f"{seconds * 1e3:.3g} ms" if seconds >= 1e-3 else f"{seconds * 1e6:.3g} µs"


def row(*cells: object) -> None:
    texts = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)


def header(title: str, columns: Iterable[str]) -> None:
    names = list(columns)
    print(f"\n{title}\n")
    row(*names)
    row(*["---"] * len(names))
