"""
Compress an image
=================

A small codec: transform, round, and hand the integers to a general compressor. The sizes are those
of real byte strings. The photograph is scikit-image's ``camera``, by Lav Varshney (CC0).
"""

import io
import zlib

import matplotlib.pyplot as plt
import numpy as np
import skimage.data
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio

import wavecore as wc

image = skimage.data.camera()


def packed(integers):
    """Small numbers of either sign become small bytes. The high bytes are nearly all zero."""
    folded = (2 * abs(integers) - (integers < 0)).astype("<u2")
    coder = zlib.compressobj(strategy=zlib.Z_RLE)  # runs of zeros, and Huffman codes
    return coder.compress(folded.view(np.uint8).reshape(-1, 2).T.tobytes()) + coder.flush()


def unpacked(data):
    low, high = np.frombuffer(zlib.decompress(data), np.uint8).reshape(2, -1).astype(np.int32)
    folded = low + 256 * high
    return np.where(folded % 2, -1, 1) * ((folded + 1) // 2)


def saved(**options):
    Image.fromarray(image).save(file := io.BytesIO(), optimize=True, **options)
    return file


# %%
# Without loss
# ------------
# ``integer=True`` maps integers to integers, so the image comes back bit for bit. A compressor that
# knows nothing of images then comes close to PNG.

c = wc.decompose(image, "cdf53", 5, integer=True)
data = packed(c.data)
assert np.array_equal(wc.reconstruct(c.like(unpacked(data))), image)
sizes = {"pixels and zlib": len(zlib.compress(image)), "cdf53 and zlib": len(data)}
for name, size in (sizes | {"PNG": saved(format="PNG").tell()}).items():
    print(f"{name:>15}: {8 * size / image.size:.2f} bits a pixel")

# %%
# With loss
# ---------
# A coarser step gives more zeros and a smaller file. Values that are near zero are rounded towards
# it, which saves more bits than it costs in error. The crops show how each codec fails when it has
# far too few bits: wavelets blur, and JPEG makes blocks. JPEG has the slightly smaller error there.
# From about 0.5 bits a pixel, this simple codec leads.

c = wc.decompose(image, "cdf97", 5)
wavelets, jpegs = [], []
for step in (120, 80, 48, 28, 16, 10):
    data = packed(np.trunc(c.data / step + 0.3 * np.sign(c.data)))
    decoded = wc.reconstruct(c.like(unpacked(data) * float(step)), out=np.empty_like(image))
    wavelets.append((8 * len(data) / image.size, decoded))
for quality in (3, 6, 12, 25, 50, 80):
    file = saved(format="JPEG", quality=quality)
    jpegs.append((8 * file.tell() / image.size, np.asarray(Image.open(file))))

_, axes = plt.subplots(1, 3, figsize=(10, 3.4), layout="constrained")
for ax, name, results in zip(axes[1:], ["cdf97", "JPEG"], [wavelets, jpegs], strict=True):
    rates, pictures = zip(*results, strict=True)
    axes[0].plot(rates, [peak_signal_noise_ratio(image, p) for p in pictures], ".-", label=name)
    rate, picture = min(results, key=lambda result: abs(result[0] - 0.12))
    ax.imshow(picture[60:260, 140:340], "gray", vmin=0, vmax=255)
    ax.set(title=f"{name}, {rate:.2f} bits a pixel", xticks=[], yticks=[])
axes[0].set(xlabel="bits a pixel", ylabel="PSNR (dB)")
_ = axes[0].legend()
