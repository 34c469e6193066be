"""Lifting, and the modes that give N coefficients for N samples."""

from functools import partial

import ndwt
import numpy as np
import pywt
from benchmarks.cases import COMPACT, FOLDED, IN_PLACE, INTEGER, LIFTED, LONG_SIGNAL, VOLUME, Case
from timing import duration, header, race, row

import wavecore as wc

SIZE = "2048x2048, five levels"


def _directions(case: Case, x: np.ndarray):
    forward, inverse = case.both_ways(x)
    np.testing.assert_allclose(inverse(), x, rtol=0, atol=1e-4)
    return forward, inverse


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
    x, level = LIFTED.array(), LIFTED.level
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
        ours=_directions(LIFTED, x),
        pywt=(wavedec, partial(pywt.waverec2, wavedec(), "bior4.4")),
        lwt=(lwt, partial(ndwt.ilwt, ndwt.Wavelet.CDF9_7, lwt(), level=level)),
        fir=_directions(FOLDED, x),
        copy=_copies(x),
    )
    x = INTEGER[0].array()
    _report(
        f"Integer cdf53, folded, int32, {SIZE}",
        {"copies": "copy"},
        ours=_directions(INTEGER[0], x),
        copy=_copies(x),
    )


def modes() -> None:
    header(
        f"Time over that of periodization, float32, {SIZE}",
        ["wavelet", "mode", "forward", "inverse"],
    )
    for case in COMPACT:
        pairs = zip(
            *(
                _directions(each, case.array())
                for each in (case, case._replace(mode="periodization"))
            ),
            strict=True,
        )
        races = [race(ours=ours, periodic=periodic) for ours, periodic in pairs]
        row(case.wavelet, case.mode, *(times["ours"] / times["periodic"] for times in races))


def in_place() -> None:
    columns = ["case", "lift and unlift", "over decompose and reconstruct", "workers=2"]
    header("In place, float32", columns)
    for case in (LONG_SIGNAL, LIFTED, IN_PLACE, VOLUME):
        case = case._replace(wavelet="cdf97", mode=None)
        x, options = case.array(), {"scheme": case.wavelet, "level": case.level}

        def round_trip(workers: int, x=x, options=options) -> None:
            wc.unlift(wc.lift(x, **options, workers=workers), **options, workers=workers)

        forward, inverse = case.both_ways(x)
        times = race(
            one=partial(round_trip, 1), two=partial(round_trip, 2), there=forward, back=inverse
        )
        ours = times["one"]
        row(case, duration(ours), ours / (times["there"] + times["back"]), ours / times["two"])
