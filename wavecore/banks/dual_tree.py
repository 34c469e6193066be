"""Two trees of finite filters, whose wavelets are the parts of one complex wavelet."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._checks import Floats, warn
from .._pickles import public
from .base import Bank, Taps
from .filter_bank import FilterBank

_POOR_MATCH = 0.95  # two copies of one bank reach 0.9, and the shortest design 0.988


def _matches(real: Floats, imag: Floats, channel: int, lags: Floats) -> Floats:
    """How well `imag`, delayed by each lag, correlates with what a Hilbert pair needs.

    That is the low-pass filter half a sample later, and the Hilbert transform of the high-pass
    filter half a sample earlier (Selesnick, Hilbert Transform Pairs of Wavelet Bases).
    """
    count = 2 * (real.size + imag.size)
    omega = np.pi * (np.arange(count) + 0.5) / count
    ours, theirs = (np.polyval(taps[::-1], np.exp(-1j * omega)) for taps in (real, imag))
    wanted = ours * (-1j * np.exp(0.5j * omega) if channel else np.exp(-0.5j * omega))
    products = np.exp(1j * np.outer(lags, omega)) @ (wanted * theirs.conj())
    return np.asarray(products.real / (np.linalg.norm(ours) * np.linalg.norm(theirs)))


def aligned_trees(real: FilterBank, imag: FilterBank) -> tuple[list[Floats], float]:
    """Both banks in one frame, with `imag` moved and signed to match, and how well it then does."""
    ours, theirs = (np.array([bank._taps.analysis, bank._taps.synthesis]) for bank in (real, imag))
    lags = np.arange(-theirs.shape[-1], ours.shape[-1] + 1)
    low, high = (_matches(ours[0, c], theirs[0, c], c, lags) for c in (0, 1))
    best_low = np.argmax(np.abs(low))
    # The two channels must move by as much, give or take whole coefficients.
    best_high = np.argmax(np.abs(high) * ((lags - lags[best_low]) % 2 == 0))
    moves = lags[[best_low, best_high]]
    signs = np.sign([low[best_low], high[best_high]])

    start = min(0, *moves)
    length = max(ours.shape[-1], theirs.shape[-1] + max(moves)) - start
    framed = np.zeros((2, 2, 2, length + length % 2))
    framed[0, ..., -start : ours.shape[-1] - start] = ours
    for c, move in enumerate(moves - start):
        framed[1, :, c, move : move + theirs.shape[-1]] = signs[c] * theirs[:, c]
    banks = [np.vstack([analysis[:, ::-1], synthesis]) for analysis, synthesis in framed]
    return banks, float(min(abs(low[best_low]), abs(high[best_high])))


@public("wavecore")
class DualTreeBank(Bank):
    """Two banks whose wavelets are nearly a Hilbert pair, for the dual-tree complex transform.

    The filters of `imag` are moved by whole samples, and signed, so that the complex wavelet holds
    positive frequencies. Both trees are padded with zeros as far as that needs.

    Parameters
    ----------
    real, imag : FilterBank
        The banks of the two trees from the second level on. Their low-pass filters must differ by
        a delay of half a sample, give or take whole samples.
    first : FilterBank, optional
        The bank of the first level, which both trees apply, a sample apart. The default is `real`.
    name : str, optional
        A label. It plays no part in comparisons.

    Attributes
    ----------
    real, imag, first : FilterBank

    Warns
    -----
    UserWarning
        If the trees are far from a Hilbert pair.

    Examples
    --------
    >>> import wavecore as wc
    >>> pair = wc.wavelet("hilbert")
    >>> wc.DualTreeBank(pair.real, pair.imag, first=wc.wavelet("sym4"))
    <DualTreeBank: 16 taps, 8 at the first level>
    """

    real: FilterBank
    imag: FilterBank
    first: FilterBank
    _kind = "dual_tree"

    def __init__(
        self,
        real: FilterBank,
        imag: FilterBank,
        first: FilterBank | None = None,
        name: str | None = None,
    ) -> None:
        first = real if first is None else first
        for label, bank in {"real": real, "imag": imag, "first": first}.items():
            if not isinstance(bank, FilterBank):
                raise TypeError(
                    f"{label} must be a FilterBank, got {bank!r}; wavecore.wavelet looks up a name"
                )
        trees, match = aligned_trees(real, imag)
        self._assign(*trees, first.filter_bank)
        self._set_name(name)
        if match < _POOR_MATCH:
            warn(f"the trees of {self!r} are not a Hilbert pair: its bands will mix directions")

    @classmethod
    def _check(cls, *arguments: Any) -> None:
        for filters in arguments:
            FilterBank._check(*filters)
        if np.shape(arguments[0]) != np.shape(arguments[1]):
            raise ValueError("the filters of the two trees must be of one length")

    @property
    def _trees(self) -> tuple[FilterBank, FilterBank]:
        return self.real, self.imag

    @property
    def _taps(self) -> Taps:
        return self.real._taps

    def _assign(self, *arguments: Any) -> None:
        real, imag, first = (FilterBank._restore(tuple(filters), None) for filters in arguments)
        self._set(real=real, imag=imag, first=first)

    def _arguments(self) -> tuple[Hashable, ...]:
        return self.real._value, self.imag._value, self.first._value

    def _summary(self) -> str:
        taps, first = self.real.dec_lo.size, self.first.dec_lo.size
        return f"{taps} taps" + f", {first} at the first level" * (first != taps)

    def __sizeof__(self) -> int:
        return 2 * (self.real.__sizeof__() + self.first.__sizeof__())
