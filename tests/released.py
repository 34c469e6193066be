"""An instance of every public class, and every public signature.

Run under a release, this writes that release's fixtures into a new folder:

    python tests/released.py tests/fixtures/NAME
"""

import importlib
import inspect
import json
import pickle
import sys
from functools import partial
from pathlib import Path

import numpy as np

import wavecore as wc
import wavecore.dask
import wavecore.pywt as pywt

MODULES = [
    "",
    ".banks",
    ".capi",
    ".catalog",
    ".continuous",
    ".design",
    ".measure",
    ".plot",
    ".dask",
    ".pywt",
    ".transforms",
]
BANKS = [
    *("db2", "cdf97", "mband3.2", "qx5.3", "neville2", "allpass2", "qxallpass1", "hilbert"),
    *("meyer", "shannon", "battle2"),
]
IMAGE = (np.arange(16 * 12).reshape(16, 12) ** 2 % 23).astype(float)


def instances():
    line, c = IMAGE[:, 0], wc.decompose(IMAGE, "db2", 1)
    ended = wc.Stream("db2", 2)
    ended.flush()
    trees = [
        pywt.WaveletPacket(line, "db2"),
        pywt.WaveletPacket2D(IMAGE, "haar"),
        pywt.WaveletPacketND(IMAGE, "haar"),
    ]
    functions = [name for name in wc.__all__ if inspect.isfunction(getattr(wc, name))]
    return {
        **{name: wc.wavelet(name) for name in BANKS},
        **{f"coefficients of {name}": wc.decompose(IMAGE, name, 1) for name in BANKS},
        **{name: partial(getattr(wc, name)) for name in functions},
        "steps": (wc.wavelet("cdf53").steps, wc.wavelet("neville2").steps),
        "loaded response": wc.load(Path(__file__).parent / "fixtures/version1/response.npz"),
        "plan": wc.Plan((9, 30), "int16", "cdf53", 2, axes=-1, integer=True),
        "stationary coefficients": wc.stationary(line, "db2", 2, mode="symmetric", norm=True),
        "best basis": wc.packets(line, "haar", 3, order="frequency").best_basis(),
        "streams": (wc.Stream("db2", 2, axis=0), wc.InverseStream("allpass2", 2), ended),
        "piece": wc.Stream("db2", 2).push(line),
        "functions": wc.cascade("bior2.4", 1),
        "summary": wc.measure.summary("db2"),
        "support": wc.measure.support("db2"),
        "lazy": wavecore.dask.LazyCoefficients(c.plan, c.approx, {1: tuple(c.details[1])}),
        "wavelets": (pywt.Wavelet("bior2.2"), pywt.Wavelet("own", wc.wavelet("db2"))),
        "modes": pywt.Modes,
        "trees": trees,
        "nodes": [tree[path] for tree, path in zip(trees, ("ad", "h", "da"), strict=True)],
        "fswavedecn": pywt.fswavedecn(IMAGE, "haar", levels=1),
    }


def _parameters(function):
    parameters = inspect.signature(function).parameters.values()
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
    ]


def signatures():
    """For each public name, its parameters as [name, kind, default], or None if it has none."""
    found = {}
    for module in (importlib.import_module(f"wavecore{name}") for name in MODULES):
        for name in module.__all__:
            item = getattr(module, name)
            members = {"": item}
            if inspect.isclass(item):
                members |= {f".{n}": getattr(item, n) for n in dir(item) if not n.startswith("_")}
            for suffix, member in members.items():
                is_ours = getattr(member, "__module__", "").startswith("wavecore")
                has_signature = is_ours and callable(member)
                found[f"{module.__name__}.{name}{suffix}"] = (
                    _parameters(member) if has_signature else None
                )
    return found


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir()
    (folder / "instances.pickle").write_bytes(pickle.dumps(instances(), protocol=4))
    lines = (f"{json.dumps(name)}: {json.dumps(each)}" for name, each in signatures().items())
    (folder / "signatures.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
