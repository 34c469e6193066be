"""Stationary and continuous transforms, packets, denoising, streams, the drop-in and designs."""

import numpy as np

import wavecore as wc
import wavecore.pywt as pywt

from .cases import CHUNK, CONTINUOUS, EVERYDAY, STREAMS, TINY, by_name

IMAGE, LINE = EVERYDAY[1], TINY[0]


class Everyday:
    def setup(self):
        self.image, self.line = IMAGE.array(), LINE.array()
        self.undecimated = self.time_stationary()

    def time_stationary(self):
        return wc.stationary(self.image, IMAGE.wavelet, IMAGE.level)

    def time_stationary_inverse(self):
        wc.reconstruct(self.undecimated)

    def time_best_basis(self):
        wc.packets(self.image, IMAGE.wavelet, IMAGE.level).best_basis()

    def time_denoise(self):
        wc.denoise(self.image)

    def time_denoise_adaptively(self):
        wc.denoise(self.image, method="adaptive")

    def time_starlet(self):
        wc.starlet(self.image, IMAGE.level)

    def time_variance(self):
        wc.variance(self.image, IMAGE.wavelet)

    def time_drop_in_on_16_samples(self):
        pywt.dwt(self.line, LINE.wavelet)


class LargeImage:
    params = (["bayes", "adaptive"],)
    param_names = ("method",)

    def setup(self, method):
        self.image = np.random.default_rng(0).standard_normal((2048, 2048), np.float32)

    def peakmem_denoise(self, method):
        wc.denoise(self.image, method=method)


class Continuous:
    params = (list(CONTINUOUS), ["float32", "float64"])
    param_names = ("case", "dtype")

    def setup(self, name, dtype):
        self.x, self.frequencies = CONTINUOUS[name].arguments(dtype)
        self.s = self.time_cwt(name, dtype)

    def time_cwt(self, name, dtype):
        return wc.cwt(self.x, "morlet", self.frequencies)

    def time_power(self, name, dtype):
        wc.cwt(self.x, "morlet", self.frequencies, output="power")

    def time_synchrosqueeze(self, name, dtype):
        wc.continuous.synchrosqueeze(self.s)


class LongRecord:
    def setup(self):
        self.x = np.ones(256 * 3600 * 6, np.int16)

    def peakmem_thinned_power(self):
        wc.cwt(self.x, frequencies=np.geomspace(0.5, 100, 40), fs=256, output="power", step=256)


class Streams:
    named = by_name(*STREAMS)
    params = (list(named),)
    param_names = ("case",)

    def setup(self, name):
        shape, wavelet, level, *_ = case = self.named[name]
        self.chunk = case._replace(shape=(*shape[:-1], CHUNK)).array()
        self.stream, self.inverse = wc.Stream(wavelet, level), wc.InverseStream(wavelet, level)

    def time_there_and_back(self, name):
        self.inverse.push(self.stream.push(self.chunk))


def time_cascade():
    wc.cascade("db10", 16)


def time_sharp_orthogonal():
    wc.design.sharp_orthogonal(24, 2, 0.8)
