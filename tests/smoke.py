"""One transform of each kind, on an installed wavecore and its required dependencies alone."""

import io

import numpy as np
import scipy

import wavecore as wc
import wavecore.pywt as pywt


def main():
    x = np.random.default_rng(0).standard_normal((40, 52))
    names = ["db4", "cdf97", "meyer", "mband3.2", "qx5.3", "allpass3", "qxallpass3", "hilbert"]
    results = [wc.decompose(x, name, 2, workers=2) for name in [*names, "sym21"]]
    results += [wc.decompose(x, "db2", 2, mode="interval"), wc.stationary(x, "db2", 2)]
    for c in [*results, wc.packets(x, "db2", 2).best_basis()]:
        c.save(file := io.BytesIO())
        file.seek(0)
        assert np.abs(wc.reconstruct(wc.load(file)) - x).max() < 1e-13, c

    pixels = np.arange(99, dtype=np.uint8)
    assert np.array_equal(wc.reconstruct(wc.decompose(pixels, "cdf53", integer=True)), pixels)
    expected = np.convolve(x[0], wc.wavelet("db4").dec_lo)[1::2]
    assert np.abs(pywt.dwt(x[0], "db4", "zero")[0] - expected).max() < 1e-14
    assert np.abs(wc.Stream("db4", 1).push(x[0]).approx - expected[:26]).max() < 1e-14
    assert np.abs(wc.icwt(wc.cwt(x)) - x).max() < 1e-13
    large = np.resize(x, (1200, 1000))  # for the kept blocks, and for threads
    for _ in range(3):
        assert np.abs(wc.reconstruct(wc.decompose(large, "db2", workers=2)) - large).max() < 1e-13
    assert wc.denoise(x).std() < x.std() / 2
    assert wc.measure.is_stable("bior4.4")
    wc.show_config()
    print(f"SciPy            {scipy.__version__}\n")


if __name__ == "__main__":
    main()
