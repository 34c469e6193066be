"""Print the PSNR of photographs rebuilt from their largest coefficients, as a Markdown table."""

import numpy as np
import skimage.color
import skimage.data
from timing import header, row

import wavecore as wc

FRACTIONS = [0.01, 0.02, 0.05, 0.1, 0.2]
PHOTOGRAPHS = ["camera", "astronaut", "coffee"]
HALVINGS = 4  # of each side


def _weights(c: wc.Coefficients) -> np.ndarray:
    """The norm of the image that each coefficient adds, taken at the centre of its band."""
    probe, weights = c.like(np.zeros_like(c.data)), c.like(np.empty_like(c.data))

    def bands(of: wc.Coefficients) -> list[np.ndarray]:
        return [of.approx, *(band for level in of.details.values() for band in level)]

    for band, weight in zip(bands(probe), bands(weights), strict=True):
        probe.data = 0
        band[tuple(np.array(band.shape) // 2)] = 1
        weight[...] = np.linalg.norm(wc.reconstruct(probe))
    return weights.data


def _psnrs(image: np.ndarray, bank, level: int) -> list[str]:
    c = wc.decompose(image, bank, level)
    importance = np.abs(c.data) * _weights(c)
    kept = (c.like(c.data * (importance >= np.quantile(importance, 1 - f))) for f in FRACTIONS)
    return [f"{-10 * np.log10(np.mean((wc.reconstruct(k) - image) ** 2)):.2f}" for k in kept]


def main() -> None:
    banks = {
        f"the paper's {size}/{dual}": wc.design.quincunx_min_aliasing(size, dual, objective="paper")
        for size, dual in ((5, 3), (7, 5), (9, 3))
    }
    banks |= {name: name for name in ("qx5.3", "qx7.5", "qx9.3", "neville4", "qxgain2", "cdf97")}
    header("PSNR in dB, by share kept", ["photograph", "bank", *(f"{f:.0%}" for f in FRACTIONS)])
    for name in PHOTOGRAPHS:
        pixels = getattr(skimage.data, name)() / 255
        image = skimage.color.rgb2gray(pixels) if pixels.ndim == 3 else pixels
        for label, bank in banks.items():
            row(name, label, *_psnrs(image, bank, HALVINGS * (1 if bank == "cdf97" else 2)))


if __name__ == "__main__":
    main()
