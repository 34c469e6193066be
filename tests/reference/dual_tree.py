"""The dual-tree transform: each tree on its own, a tap at a time, then the complex sums."""

import itertools

import numpy as np

from .fir import extend


def _extended(x, margin, mode):
    """Along the last axis."""
    if mode == "symmetric":
        return x[..., extend(np.arange(x.shape[-1]), margin, mode)]
    if mode == "periodization":
        length = x.shape[-1] + x.shape[-1] % 2
        return x.take(np.arange(-margin, length + margin) % length, -1, mode="clip")
    return np.apply_along_axis(extend, -1, x, margin, mode)


def _split(x, axis, bank, mode, early, extra):
    """Low and high, from filters `early` samples early, with room for `extra` more samples."""
    x = np.moveaxis(x, axis, -1)
    length, size = x.shape[-1], bank.dec_lo.size
    if mode == "periodization":
        count, start = (length + 1) // 2, 1 - size // 2
    else:
        count, start = (length + extra + size - 1) // 2, 2 - size
    margin = size + 2
    padded = _extended(x, margin, mode)
    windows = padded[..., margin + start - early + 2 * np.arange(count)[:, None] + np.arange(size)]
    return [np.moveaxis(windows @ taps[::-1], -1, axis) for taps in (bank.dec_lo, bank.dec_hi)]


def _tree(x, bank, level, axes, mode, choices):
    details = []
    for j in range(level):
        parts = [x]
        for axis, choice in zip(axes, choices, strict=True):
            filters = (bank.real, bank.imag)[choice] if j else bank.first
            options = (0, 0) if j else (1 - choice, 1)
            parts = [band for part in parts for band in _split(part, axis, filters, mode, *options)]
        x = parts[0]
        details.append(np.array(parts[1:]))
    return x, details


def decompose(x, bank, level, axes, mode):
    """Every band, coarse to fine."""
    choices = list(itertools.product((0, 1), repeat=len(axes)))
    trees = [_tree(x, bank, level, axes, mode, choice) for choice in choices]
    signs = list(itertools.product((1j, -1j), repeat=len(axes)))
    signs = signs if np.iscomplexobj(x) else signs[: len(signs) // 2]
    weights = np.power(np.array(signs)[:, None], choices).prod(axis=2) / np.sqrt(len(signs))
    bands = [np.array([approx for approx, _ in trees])]
    for j in reversed(range(level)):
        for channel in np.stack([details[j] for _, details in trees], axis=1):
            bands.extend(np.tensordot(weights, channel, 1))
    return [band / np.sqrt(len(choices)) for band in bands]
