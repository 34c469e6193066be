"""wavecore.torch beside ptwt and pytorch_wavelets: a forward and a backward pass, in float32."""

import importlib.resources
import sys
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace

from timing import duration, header, race, row

# Shape, wavelet and levels. The mode is "symmetric".
CASES = [
    ((16, 3, 256, 256), "db4", 3),
    ((8, 64, 56, 56), "haar", 1),
    ((64, 1, 16384), "sym8", 5),
    ((16, 3, 256, 256), "hilbert", 3),
    ((1, 1, 1024), "db4", 3),
]


def _peers(wavelet: str, level: int, dimensions: int) -> dict[str, Callable]:
    # pytorch_wavelets reads its filters through a module that setuptools no longer has.
    files = importlib.resources.files
    stream = SimpleNamespace(resource_stream=lambda home, name: (files(home) / name).open("rb"))
    sys.modules.setdefault("pkg_resources", stream)
    import ptwt
    import pytorch_wavelets as layers

    if wavelet == "hilbert":  # its default filters, of 5, 7 and 10 taps, are shorter than ours
        return {"layers": layers.DTCWTForward(J=level)}
    function, layer = [(ptwt.wavedec, layers.DWT1DForward), (ptwt.wavedec2, layers.DWTForward)][
        dimensions - 1
    ]
    return {
        "ptwt": partial(function, wavelet=wavelet, level=level, mode="symmetric"),
        "layers": layer(level, wavelet, "symmetric"),
    }


def _both_passes(transform: Callable, x) -> Callable[[], object]:
    """Every band has a gradient of its own, as it would behind a loss."""
    import torch
    from torch.utils._pytree import tree_leaves

    gradients = [torch.randn_like(band) for band in tree_leaves(transform(x))]
    return lambda: torch.autograd.grad(tree_leaves(transform(x)), x, gradients)


def beside_peers() -> None:
    import torch

    import wavecore.torch as wct

    header(
        "forward and backward, float32, one thread",
        ["case", "time", "x ptwt", "x pytorch_wavelets", "channels_last", "learned taps"],
    )
    torch.set_num_threads(1)
    for shape, wavelet, level in CASES:
        x = torch.randn(shape, requires_grad=True)
        ours, learned = (
            wct.Decompose(w, level, mode="symmetric") for w in (wavelet, wct.Learnable(wavelet))
        )
        transforms = {"ours": ours, "learned": learned, **_peers(wavelet, level, len(shape) - 2)}
        calls = {name: _both_passes(transform, x) for name, transform in transforms.items()}
        if len(shape) == 4:
            calls["last"] = _both_passes(ours, x.contiguous(memory_format=torch.channels_last))
        times = race(**calls)
        row(
            f"{shape}, {wavelet}, level {level}",
            duration(times["ours"]),
            *(times[k] / times["ours"] if k in times else "" for k in ("ptwt", "layers")),
            *(duration(times[k]) if k in times else "" for k in ("last", "learned")),
        )
