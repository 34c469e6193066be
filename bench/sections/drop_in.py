"""`wavecore.pywt` beside PyWavelets, on the same calls."""

from functools import partial
from statistics import geometric_mean

import pywt
from benchmarks.cases import CONTINUOUS, EVERYDAY, TINY, TWELVE, Case, ContinuousCase
from timing import duration, header, race, row

import wavecore.pywt
from wavecore._caches import clear_caches

from .fir import pywt_pair


def _ratio(ours, theirs) -> float:
    times = race(ours=ours, theirs=theirs)
    return times["theirs"] / times["ours"]


def twelve_cases() -> None:
    columns = ["type", "forward", "its least", "inverse", "its least"]
    header("The drop-in on the twelve cases: geometric means, x PyWavelets", columns)
    for dtype in ("float32", "float64"):
        ratios = []
        for case in TWELVE:
            x = case.array(dtype)
            ratios.append([*map(_ratio, pywt_pair(case, x, wavecore.pywt), pywt_pair(case, x))])
        row(dtype, *(f(side) for side in zip(*ratios, strict=True) for f in (geometric_mean, min)))


def _calls(m, of_line: Case, of_image: Case) -> dict:
    line, image = of_line.array(), of_image.array()
    w, levels = m.Wavelet(of_line.wavelet), of_line.level
    calls = {
        "downcoef": partial(m.downcoef, "a", line, w),
    }
    for x, names, options in (
        (line, ["dwt"], {}),
        (line, ["wavedec", "swt"], {"level": levels}),
        (image, ["dwt2", "dwtn", "fswavedecn"], {}),
        (image, ["wavedec2", "wavedecn", "swt2", "swtn"], {"level": levels}),
    ):
        for name in names:
            calls[name] = partial(getattr(m, name), x, w, **options)
            back, c = name.replace("dec", "rec") if "dec" in name else f"i{name}", calls[name]()
            arguments = {"dwt": lambda c=c: (*c, w), "fswavedecn": lambda c=c: (c,)}.get(name)
            calls[back] = partial(getattr(m, back), *(arguments() if arguments else (c, w)))
    c = calls["wavedec2"]()
    return calls | {
        "mra": partial(m.mra, line, w, levels),
        "threshold": partial(m.threshold, image, 0.5),
        "pad": partial(m.pad, image, 7, "symmetric"),
        "coeffs_to_array": partial(m.coeffs_to_array, c),
        "ravel_coeffs": partial(m.ravel_coeffs, c),
    }


def every_call() -> None:
    columns = ["call", "16 or 16x16, db2", "x PyWavelets", "2^16 or 1024x1024, db4", "x PyWavelets"]
    header("The drop-in call by call, float32", columns)
    pairs = [(_calls(wavecore.pywt, *size), _calls(pywt, *size)) for size in (TINY, EVERYDAY)]
    for name in pairs[0][0]:
        races = [race(ours=ours[name], theirs=theirs[name]) for ours, theirs in pairs]
        row(name, *(cell for t in races for cell in (duration(t["ours"]), t["theirs"] / t["ours"])))


def _afresh(call) -> None:
    clear_caches()
    call()


def continuous_and_trees() -> None:
    header(
        "The drop-in's cwt, cmor1.5-1.0",
        ["case", "type", "time", "x PyWavelets", "on its first call"],
    )
    for name, case in {**CONTINUOUS, "32, 4 rows": ContinuousCase((32,), 4, 0.1)}.items():
        for dtype in ("float32", "float64"):
            x, frequencies = case.arguments(dtype)
            arguments = x, 1 / frequencies, "cmor1.5-1.0"
            ours = partial(wavecore.pywt.cwt, *arguments)
            calls = {"fft": partial(pywt.cwt, *arguments, method="fft")}
            if x.size < 10_000:  # beyond which it takes many times longer
                calls["conv"] = partial(pywt.cwt, *arguments)
            t = race(ours=ours, first=partial(_afresh, ours), **calls)
            theirs = min(t[method] for method in calls)
            row(name, dtype, duration(t["ours"]), theirs / t["ours"], theirs / t["first"])

    def tree(m, back: bool) -> None:
        packets = m.WaveletPacket(line, "db4", maxlevel=8)
        packets.get_level(8, "freq")
        if back:
            packets.reconstruct()

    header("The drop-in's trees and functions, db4, float64", ["call", "x PyWavelets"])
    line = EVERYDAY[0].array("float64")[:4096]
    for name, call in {
        "WaveletPacket, 4096 samples, 8 levels": partial(tree, back=False),
        "the same and back": partial(tree, back=True),
        "wavefun(8)": lambda m: m.Wavelet("db4").wavefun(8),
        "wavefun(12)": lambda m: m.Wavelet("db4").wavefun(12),
        "upcoef, 4096 samples": lambda m: m.upcoef("a", line, "db4"),
        "upcoef, 16 samples, 4 levels": lambda m: m.upcoef("d", line[:16], "db4", 4),
    }.items():
        row(name, _ratio(partial(call, wavecore.pywt), partial(call, pywt)))
