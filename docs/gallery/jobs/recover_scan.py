"""
Recover an undersampled scan
============================

An MRI scanner measures an image's Fourier transform, and skipping most of it saves time. Of all the
images that fit the measurements, we look for the one with the sparsest wavelet coefficients.

Such a search alternates between the transform and its adjoint, which is what its proof of
convergence needs. The adjoint differs from the inverse once the image is mirrored at its edges.
"""

import matplotlib.pyplot as plt
import numpy as np
import skimage.data
from skimage.transform import downscale_local_mean

import wavecore as wc

truth = downscale_local_mean(skimage.data.shepp_logan_phantom(), 2)
radius = np.hypot.outer(*map(np.fft.fftfreq, truth.shape))
mask = np.random.default_rng(0).random(truth.shape) < 0.07 + np.exp(-radius / 0.085)
mask |= np.roll(mask[::-1, ::-1], 1, (0, 1))  # a real image has the same at opposite frequencies
measured = mask * np.fft.fft2(truth)

zero_filled = np.fft.ifft2(measured).real
plan = wc.stationary(zero_filled, "haar", 1, mode="symmetric", norm=True).plan

# %%
# This is Chambolle and Pock's method. The dual variable has the form of coefficients, and each step
# moves the image against it and then puts the measurements back.

x, ahead, dual = zero_filled, zero_filled, plan.forward(0 * zero_filled)
for _ in range(400):
    dual.data = np.clip(dual.data + 10 * plan.forward(ahead).data, -1, 1)
    dual.approx = 0  # only the details should be sparse
    spectrum = np.fft.fft2(x - 0.05 * plan.adjoint(dual))
    previous, x = x, np.fft.ifft2(np.where(mask, measured, spectrum)).real
    ahead = 2 * x - previous

pictures = {
    f"{mask.mean():.0%} of the frequencies": np.fft.fftshift(mask),
    "the rest left at zero": zero_filled,
    "sparse in wavelets": x,
}
_, axes = plt.subplots(1, 3, figsize=(9, 3.3), layout="constrained")
for index, (ax, (title, picture)) in enumerate(zip(axes, pictures.items(), strict=True)):
    quality = f": {-10 * np.log10(np.mean((picture - truth) ** 2)):.1f} dB" if index else ""
    ax.imshow(picture, "gray", vmin=0, vmax=0.5)
    ax.set(title=title + quality, xticks=[], yticks=[])
