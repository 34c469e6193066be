"""The pictures of a bank. Kinds that are not real and one-dimensional register their own."""

import math
from collections.abc import Mapping
from functools import singledispatch
from typing import TYPE_CHECKING

import numpy as np

from .. import measure
from .._checks import Array, Floats
from ..banks import Bank
from ._legend import draw_curves

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FLOOR_DB = -100


def draw_in_time(
    ax: "Axes", bank: Bank, dual: bool, t: Floats, curves: Mapping[str, Floats]
) -> None:
    """Functions by symbol, cropped to where they show."""
    heights = np.abs(list(curves.values())).max(axis=0)
    first, last = t[heights > 2e-3 * heights.max()][[0, -1]]
    draw_curves(ax, bank, dual, t, curves, (math.floor(first) - 0.1, math.ceil(last) + 0.1))
    ax.set_xlabel("t")


def draw_gains(
    ax: "Axes", bank: Bank, dual: bool, omega: Floats, gains: Mapping[str, Floats], decibels: bool
) -> None:
    """Gains by name, as they are or in dB relative to the largest."""
    if decibels:
        peak, least = max(gain.max() for gain in gains.values()), np.finfo(float).eps
        gains = {name: 20 * np.log10(np.maximum(g / peak, least)) for name, g in gains.items()}
        ax.set_ylim(_FLOOR_DB, 5)
    draw_curves(ax, bank, dual, omega, gains, (omega[0], omega[-1]))
    ax.set_ylabel("gain (dB)" if decibels else "gain")


def draw_in_frequency(
    ax: "Axes", bank: Bank, dual: bool, omega: Floats, spectra: Mapping[str, Array], decibels: bool
) -> None:
    """The magnitudes of some functions' Fourier transforms, by symbol."""
    draw_gains(ax, bank, dual, omega, {name: np.abs(s) for name, s in spectra.items()}, decibels)
    ticks = range(-8, 9, 4)
    ax.set_xticks([np.pi * k for k in ticks], [rf"${k}\pi$" if k else "0" for k in ticks])
    ax.set_xlabel("frequency (radians per unit of t)")


def tilde(dual: bool) -> str:
    """The accent of a function that analyses, for TeX."""
    return r"\tilde" * dual


def _by_symbol(dual: bool, phi: Array, psi: Array) -> dict[str, Array]:
    indices = [""] if psi.ndim == 1 else [f"_{{{m}}}" for m in range(1, len(psi) + 1)]
    symbols = [rf"${tilde(dual)}\phi$", *(rf"${tilde(dual)}\psi{index}$" for index in indices)]
    return dict(zip(symbols, np.vstack([phi, psi]), strict=True))


@singledispatch
def draw_functions(bank: Bank, dual: bool, t: Floats, phi: Array, psi: Array, ax: "Axes") -> None:
    """The scaling function and each wavelet."""
    draw_in_time(ax, bank, dual, t, _by_symbol(dual, phi, psi))


@singledispatch
def draw_spectra(bank: Bank, dual: bool, decibels: bool, ax: "Axes") -> None:
    """Those of the scaling function and of each wavelet."""
    omega, phi, psi = measure.spectra(bank, 2049, dual=dual)
    draw_in_frequency(ax, bank, dual, omega, _by_symbol(dual, phi, psi), decibels)


@singledispatch
def draw_responses(bank: Bank, dual: bool, decibels: bool, channel: int | None, ax: "Axes") -> None:
    """The gain of one channel, or of each."""
    omega, values = measure.frequency_response(bank, 2049, dual=dual)
    names = ["low", "high"] if len(values) == 2 else [str(m) for m in range(len(values))]
    gains = {names[m]: np.abs(row) for m, row in enumerate(values) if channel in (m, None)}
    draw_gains(ax, bank, dual, omega, gains, decibels)
    ax.set_xticks([0, np.pi / 2, np.pi], ["0", r"$\pi/2$", r"$\pi$"])
    ax.set_xlabel("frequency (radians per sample)")
