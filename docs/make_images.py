"""Draw the pictures that explain the manual's pages and are not in the gallery: ``make images``."""

import io
from pathlib import Path

import numpy as np
import skimage.data
from matplotlib import rcParams
from matplotlib.figure import Figure
from PIL import Image
from pywt.data import ecg, nino

import wavecore as wc
from wavecore import pywt


def _grid(rows: int, columns: int, height: float) -> np.ndarray:
    figure = Figure(figsize=(9, height), dpi=100, layout="constrained")
    return figure.subplots(rows, columns, squeeze=False).ravel()


def _save(axes: np.ndarray, name: str) -> None:
    """With a palette, which keeps the file small."""
    png = io.BytesIO()
    axes[0].figure.savefig(png)
    picture = Image.open(png).convert("RGB").quantize(128, dither=Image.Dither.NONE)
    picture.save(Path(__file__).with_name("images") / f"{name}.png", optimize=True)


def _families() -> None:
    names = "haar db2 db8 sym8 coif3 bior2.2 bior4.4 bior4.4 dd4 battle3 meyer shannon".split()  # noqa: SIM905
    axes = _grid(3, 4, 5.6)
    for index, (ax, name) in enumerate(zip(axes, names, strict=True)):
        dual = name == names[index - 1]
        wc.plot.functions(name, dual=dual, ax=ax).set(xlabel="", title=name + ", dual" * dual)
    axes[-1].set_xlim(-8, 8)
    _save(axes, "families")


def _responses() -> None:
    axes = _grid(1, 3, 2.5)
    for ax, bank in zip(
        axes, ["db12", wc.design.sharp_orthogonal(24, 2, 0.8), "meyer"], strict=True
    ):
        wc.plot.responses(bank, decibels=True, ax=ax)
    axes[1].set_title("sharp_orthogonal(24, 2, 0.8)")
    _save(axes, "responses")


def _coefficients() -> None:
    axes = _grid(1, 2, 4)
    t = np.linspace(0, 1, 1024)
    signal = np.sin(60 * t**3) + (t > 0.3)
    wc.plot.coefficients(wc.decompose(signal, "db4", 5, mode="interval"), ax=axes[0])
    wc.plot.coefficients(wc.decompose(skimage.data.camera(), "cdf97", 3), ax=axes[1])
    _save(axes, "coefficients")


def _bases() -> None:
    figure = Figure(figsize=(9, 7), dpi=100, layout="constrained")
    axes = figure.subplot_mosaic("AB;CC", height_ratios=[4, 3])
    n, camera = np.arange(4096), skimage.data.camera()
    signal = np.sin(np.pi / 8192 * n**2) + 8 * (n == 1000)
    wc.plot.coefficients(wc.packets(signal, "sym8").best_basis(), fs=8000, ax=axes["A"])
    wc.plot.coefficients(wc.packets(camera, "db4", 4).best_basis(), ax=axes["B"])
    wc.plot.coefficients(wc.stationary(camera, "db4", 4, mode="symmetric"), ax=axes["C"])
    _save(np.array([axes["A"]]), "bases")


def _modes() -> None:
    axes, t = _grid(3, 3, 4), np.arange(-11, 22)
    signal = 1 + np.sin(np.linspace(-0.4, 2.2, 11)) + np.linspace(0, 1, 11) ** 2
    for ax, mode in zip(axes, pywt.Modes.modes, strict=True):
        ax.plot(t, pywt.pad(signal, 11, mode)[: t.size], ".-", color="0.6")
        ax.plot(signal, ".-")
        ax.set(title=mode, xticks=[], yticks=[0])
    _save(axes, "modes")


def _lifting() -> None:
    axes, n = _grid(1, 2, 2.2), np.arange(33)
    signal = (2 * n + 40 * (n > 18)).astype(np.int32)
    axes[0].stem(signal, basefmt=" ")
    lifted = wc.lift(signal.copy(), "cdf53", 2)
    bands = {"approx": n[::4], "details[2]": n[2::4], "details[1]": n[1::2]}
    for color, (label, sites) in enumerate(bands.items()):
        axes[1].stem(sites, lifted[sites], linefmt=f"C{color}", basefmt=" ", label=label)
    axes[0].set_title("x, int32")
    axes[1].set_title('lift(x, "cdf53", 2)')
    axes[1].legend()
    _save(axes, "lifting")


def _quincunx() -> None:
    axes = _grid(1, 3, 2.6)
    wc.plot.responses("neville4", ax=axes[0])
    wc.plot.functions("neville4", ax=axes[1])
    wc.plot.coefficients(wc.decompose(skimage.data.camera(), "neville4", 4), ax=axes[2])
    _save(axes, "quincunx")


def _dual_tree() -> None:
    figure = Figure(figsize=(9, 6), dpi=100, layout="constrained")
    axes = figure.subplot_mosaic("AB;CC", height_ratios=[2, 3])
    wc.plot.functions("hilbert", ax=axes["A"])
    wc.plot.responses("hilbert", ax=axes["B"])
    wc.plot.orientations("hilbert", ax=axes["C"]).set_title("")
    _save(np.array([axes["A"]]), "dual_tree")


def _stationary() -> None:
    axes = _grid(1, 2, 2.2)
    for ax, split in zip(axes, (wc.decompose, wc.stationary), strict=True):
        for edge in (32, 33):
            [band] = split(np.arange(64) >= edge, "sym4", 2, mode="periodic").details[2]
            ax.plot(band[len(band) // 4 : -len(band) // 4], ".-", label=f"step at {edge}")
        ax.set(title=f"{split.__name__}, level 2", xticks=[])
    axes[0].legend()
    _save(axes, "stationary")


def _packets() -> None:
    axes, chirp = _grid(1, 2, 2.6), np.sin(np.pi / 8192 * np.arange(4096) ** 2)
    for ax, order in zip(axes, ("natural", "frequency"), strict=True):
        nodes = wc.packets(chirp, "sym12", 5, order=order).nodes[5]
        ax.imshow(np.abs(nodes), "gray_r", origin="lower", aspect="auto")
        ax.set(title=f"{order} order", xlabel="coefficient", ylabel="node")
    _save(axes, "packets")


def _overview() -> None:
    axes, camera = _grid(1, 3, 3), skimage.data.camera()
    wc.plot.coefficients(wc.decompose(camera, "cdf97", 3), ax=axes[0]).set_title("decompose")
    wc.plot.scalogram(wc.cwt(ecg(), "paul"), significance=None, ax=axes[1]).set_title("cwt")
    noisy = camera + np.random.default_rng(0).normal(0, 25, camera.shape)
    noisy[:, 240:] = wc.denoise(noisy, method="adaptive")[:, 240:]
    axes[2].imshow(noisy[50:250, 140:340], "gray", vmin=0, vmax=255)
    axes[2].set(title="denoise: before and after", xticks=[], yticks=[])
    _save(axes, "overview")


def _analyses() -> None:
    sst = nino()[1]
    axes, t = _grid(1, 2, 3.2), np.arange(4000) / 1000
    chirps = np.cos(2 * np.pi * (20 * t + 2 * t**2)) + np.cos(2 * np.pi * (200 * t - 12 * t**2))
    wc.plot.scalogram(wc.continuous.synchrosqueeze(chirps, fs=1000), ax=axes[0]).set_ylim(10, 400)
    later = np.roll(sst, 1) + np.random.default_rng(0).normal(0, 0.5, sst.size)
    wc.plot.scalogram(wc.continuous.coherence(sst, later, fs=4), ax=axes[1])
    axes[1].set(xlabel="years from 1950", ylabel="cycles a year")
    _save(axes, "analyses")


if __name__ == "__main__":
    rcParams["font.size"] = 8
    _families()
    _responses()
    _coefficients()
    _bases()
    _modes()
    _lifting()
    _quincunx()
    _dual_tree()
    _stationary()
    _packets()
    _analyses()
    _overview()
