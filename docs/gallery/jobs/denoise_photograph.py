"""
Denoise a photograph
====================

`wavecore.denoise` estimates the noise itself. Its default is quick, and ``method="adaptive"`` is
better. The photograph is NASA's portrait of Eileen Collins, which is in the public domain.
"""

import matplotlib.pyplot as plt
import numpy as np
import skimage.data
from skimage.metrics import peak_signal_noise_ratio
from skimage.restoration import denoise_wavelet

import wavecore as wc

clean = skimage.data.astronaut() / 255
noisy = clean + np.random.default_rng(0).normal(0, 0.1, clean.shape)
pictures = {
    "noisy": noisy,
    "scikit-image": denoise_wavelet(noisy, channel_axis=2, convert2ycbcr=True),
    "default": wc.denoise(noisy, axes=(0, 1)),
    "adaptive": wc.denoise(noisy, axes=(0, 1), method="adaptive"),
}

_, axes = plt.subplots(1, 4, figsize=(10, 2.9), layout="constrained")
for ax, (name, picture) in zip(axes, pictures.items(), strict=True):
    picture = picture.clip(0, 1)
    ax.imshow(picture[20:220, 130:330])
    ax.set(title=f"{name}: {peak_signal_noise_ratio(clean, picture):.1f} dB", xticks=[], yticks=[])
