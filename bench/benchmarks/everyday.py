"""Time of the stationary transform, packets, denoising and the drop-in."""

import wavecore as wc
import wavecore.pywt as pywt

from .cases import noise


class Everyday:
    def setup(self):
        self.image, self.line = noise((1024, 1024), "float32"), noise((16,), "float64")
        self.undecimated = wc.stationary(self.image, "db4", 3)

    def time_stationary(self):
        wc.stationary(self.image, "db4", 3)

    def time_stationary_inverse(self):
        wc.reconstruct(self.undecimated)

    def time_best_basis(self):
        wc.packets(self.image, "db4", 3).best_basis()

    def time_denoise(self):
        wc.denoise(self.image)

    def time_drop_in_on_16_samples(self):
        pywt.dwt(self.line, "db2")
