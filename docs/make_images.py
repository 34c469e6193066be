"""Draw the manual's pictures: ``make images``."""

import io
from pathlib import Path

import numpy as np
import skimage.data
from matplotlib import rcParams
from matplotlib.figure import Figure
from PIL import Image
from pywt.data import nino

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


def _spectral() -> None:
    axes = _grid(2, 3, 4)
    for column, name in enumerate(("shannon", "meyer", "battle3")):
        wc.plot.functions(name, ax=axes[column]).set_xlim(-8, 8)
        wc.plot.responses(name, ax=axes[3 + column]).set_title("")
    _save(axes, "spectral")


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


def _streams() -> None:
    axes = _grid(1, 1, 2.4)
    for name in ("haar", "db4", "sym8"):
        stream, inverse = wc.Stream(name, 3), wc.InverseStream(name, 3)
        counts = np.cumsum([inverse.push(stream.push([0])).size for _ in range(200)])
        axes[0].step(np.arange(1, 201), counts, where="post", label=f"{name}: {inverse.delay}")
    axes[0].set(xlabel="samples pushed", ylabel="samples returned")
    axes[0].legend(title="delay at level 3")
    _save(axes, "streams")


def _mband() -> None:
    axes = _grid(1, 3, 2.5)
    wc.plot.functions("mband3.2", ax=axes[0])
    wc.plot.responses("mband4.2", ax=axes[1])
    wc.plot.responses(wc.design.mband_selective(4, 24, 2), ax=axes[2])
    axes[2].set_title("mband_selective(4, 24, 2)")
    _save(axes, "mband")


def _quincunx() -> None:
    axes = _grid(1, 3, 2.6)
    wc.plot.responses("neville4", ax=axes[0])
    wc.plot.functions("neville4", ax=axes[1])
    wc.plot.coefficients(wc.decompose(skimage.data.camera(), "neville4", 4), ax=axes[2])
    _save(axes, "quincunx")


def _allpass() -> None:
    axes = _grid(2, 3, 5.2)
    for ax, zeros in ((axes[0], []), (axes[1], [0.8 * np.pi])):
        for order in (1, 3, 5):
            omega, gains = wc.measure.frequency_response(wc.design.allpass(order, zeros), 1001)
            decibels = 20 * np.log10(np.abs(gains[0]) / np.sqrt(2) + 1e-12)
            ax.plot(omega / np.pi, decibels, label=f"N = {order}", linewidth=1.2)
        ax.set(xlim=(0, 1), ylim=(-120, 5), xlabel=r"frequency / $\pi$", ylabel="gain (dB)")
        ax.set_title(r"with a zero at $4\pi/5$" if zeros else "maximally flat")
        ax.legend()
    wc.plot.functions("allpass5", ax=axes[2])
    general = wc.design.allpass_quincunx(3, method="maxflat")
    wc.plot.responses(general, ax=axes[3]).set_title("maxflat, N = 3")
    wc.plot.functions(general, ax=axes[4]).set_title("maxflat, N = 3")
    wc.plot.functions("qxallpass3", ax=axes[5])
    _save(axes, "allpass")


def _dual_tree() -> None:
    figure = Figure(figsize=(9, 6), dpi=100, layout="constrained")
    axes = figure.subplot_mosaic("AB;CC", height_ratios=[2, 3])
    wc.plot.functions("hilbert", ax=axes["A"])
    wc.plot.responses("hilbert", ax=axes["B"])
    wc.plot.orientations("hilbert", ax=axes["C"]).set_title("")
    _save(np.array([axes["A"]]), "dual_tree")


def _leakage() -> None:
    forms = {"M = N": (0, "paper"), "M = N + 1, paper": (1, "paper")}
    forms["M = N + 1, centered"] = (1, "centered")
    axes, orders = _grid(1, 3, 2.6), range(1, 7)
    for ax, moments in zip(axes, (2, 3, 4), strict=True):
        for label, (extra, truncation) in forms.items():
            pairs = [
                wc.design.hilbert_pair(moments, n, prototype_order=n + extra, truncation=truncation)
                for n in orders
            ]
            ax.semilogy(orders, list(map(wc.measure.analyticity, pairs)), ".-", label=label)
        ax.set(title=f"K = {moments}", xlabel="N", ylim=(2e-4, 0.3))
    axes[0].set_ylabel("leakage")
    axes[0].legend()
    _save(axes, "leakage")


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


def _denoising() -> None:
    axes, clean = _grid(1, 3, 3.1), skimage.data.camera() / 255
    noisy = clean + np.random.default_rng(0).normal(0, 25 / 255, clean.shape)
    adaptive = wc.denoise(noisy, method="adaptive")
    pictures = {"noisy": noisy, "default": wc.denoise(noisy), "adaptive": adaptive}
    for ax, (title, picture) in zip(axes, pictures.items(), strict=True):
        ax.imshow(picture[70:230, 160:320], "gray", vmin=0, vmax=1)
        ax.set(title=title, xticks=[], yticks=[])
    _save(axes, "denoising")


def _continuous() -> None:
    years, sst = nino()
    s = wc.cwt(sst, fs=4, norm="l2")
    figure = Figure(figsize=(9, 4.6), dpi=100, layout="constrained")
    axes = figure.subplots(2, sharex=True, height_ratios=[1, 2.5])
    axes[0].plot(years - years[0], sst, color="0.6", linewidth=1, label="temperature")
    axes[0].plot(s.times, wc.icwt(s, (1 / 7, 1 / 2)), label="periods of 2 to 7 years")
    axes[0].legend(ncols=2, loc="upper left")
    wc.plot.scalogram(s, ax=axes[1]).set(xlabel="years from 1950", ylabel="cycles a year")
    _save(axes, "continuous")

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
    _spectral()
    _lifting()
    _streams()
    _mband()
    _quincunx()
    _allpass()
    _dual_tree()
    _leakage()
    _stationary()
    _packets()
    _denoising()
    _continuous()
