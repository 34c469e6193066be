"""Lifting, and the modes that give N coefficients for N samples."""

from functools import partial

import ndwt
import numpy as np
import pywt
from benchmarks.cases import COMPACT_MODES, IMAGE, noise, pixels
from timing import duration, header, race, row

import wavecore as wc

SIZE = "2048x2048, five levels"


def _directions(x: np.ndarray, wavelet: str, **options):
    forward = partial(wc.decompose, x, wavelet, IMAGE.level, **options)
    np.testing.assert_allclose(wc.reconstruct(forward()), x, rtol=0, atol=1e-4)
    return forward, partial(wc.reconstruct, forward())


def _report(title: str, columns: dict[str, str], **rivals) -> None:
    """A row per direction; `columns` maps each heading to the rival that it compares with."""
    header(title, ["direction", "time", *columns])
    for index, direction in enumerate(("forward", "inverse")):
        times = race(**{name: calls[index] for name, calls in rivals.items()})
        ratios = [times[name] / times["ours"] for name in columns.values()]
        ratios = [r if h.startswith("x ") else 1 / r for h, r in zip(columns, ratios, strict=True)]
        row(direction, duration(times["ours"]), *ratios)


def _copies(x: np.ndarray):
    return [partial(np.copyto, np.empty_like(x), x)] * 2


def beside_peers() -> None:
    x, level = noise(IMAGE.shape, "float32"), IMAGE.level
    wavedec = partial(pywt.wavedec2, x, "bior4.4", level=level)
    lwt = partial(ndwt.lwt, ndwt.Wavelet.CDF9_7, x, level=level)
    _report(
        f"cdf97, folded, float32, {SIZE}",
        {
            "x PyWavelets bior4.4": "pywt",
            "x ndwt lwt": "lwt",
            "x our bior4.4": "fir",
            "copies": "copy",
        },
        ours=_directions(x, "cdf97"),
        pywt=(wavedec, partial(pywt.waverec2, wavedec(), "bior4.4")),
        lwt=(lwt, partial(ndwt.ilwt, ndwt.Wavelet.CDF9_7, lwt(), level=level)),
        fir=_directions(x, "bior4.4", mode="folded"),
        copy=_copies(x),
    )
    x = pixels(IMAGE.shape)
    _report(
        f"Integer cdf53, folded, int32, {SIZE}",
        {"copies": "copy"},
        ours=_directions(x, "cdf53", integer=True),
        copy=_copies(x),
    )


def modes() -> None:
    x = noise(IMAGE.shape, "float32")
    header(
        f"Time over that of periodization, float32, {SIZE}",
        ["wavelet", "mode", "forward", "inverse"],
    )
    for wavelet, mode in COMPACT_MODES:
        pairs = zip(
            *(_directions(x, wavelet, mode=m) for m in (mode, "periodization")), strict=True
        )
        races = [race(ours=ours, periodic=periodic) for ours, periodic in pairs]
        row(wavelet, mode, *(times["ours"] / times["periodic"] for times in races))
