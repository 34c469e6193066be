"""All the measures at once, as a table."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

from .._pickles import public
from ..banks.given import WaveletLike, as_bank
from ._coding import coding_gain
from ._filters import Support, Symmetry, reconstruction_error, support, symmetry
from ._regularity import is_stable, lipschitz_bound, sobolev_exponent, vanishing_moments


def _fixed(number: float) -> str:
    return f"{number:z.3f}"


def _by_channel(values: Iterable[object]) -> str:
    """A list that stays short for many channels."""
    words = list(map(str, values))
    if len(words) <= 2:
        return ", ".join(words)
    parts = [f"{word} x{count}" for word, count in Counter(words).items()]
    return ", ".join(parts if len(parts) <= 4 else [*parts[:3], "..."])


@public("wavecore.measure")
@dataclass(frozen=True, repr=False)
class Summary:
    """What `summary` returns. Each measure is named after its function, with default arguments."""

    name: str
    channels: int
    reconstruction_error: float
    is_stable: bool
    coding_gain: float
    support: Support
    support_dual: Support
    symmetry: tuple[Symmetry, ...]
    symmetry_dual: tuple[Symmetry, ...]
    vanishing_moments: float
    vanishing_moments_dual: float
    sobolev_exponent: float
    sobolev_exponent_dual: float
    lipschitz_bound: float
    lipschitz_bound_dual: float

    def _rows(self) -> list[tuple[str, ...]]:
        """The heading, the measures of each side, and those of the whole bank."""
        supports = self.support, self.support_dual
        return [
            (self.name, "synthesis", "analysis (dual)"),
            ("filter lengths", *(_by_channel(each.lengths) for each in supports)),
            ("support of phi", *("[{:g}, {:g}]".format(*each.phi) for each in supports)),
            ("support of psi", *("[{:g}, {:g}]".format(*each.psi) for each in supports)),
            ("symmetry", _by_channel(self.symmetry), _by_channel(self.symmetry_dual)),
            ("vanishing moments", str(self.vanishing_moments), str(self.vanishing_moments_dual)),
            ("Sobolev exponent", _fixed(self.sobolev_exponent), _fixed(self.sobolev_exponent_dual)),
            ("Lipschitz bound", _fixed(self.lipschitz_bound), _fixed(self.lipschitz_bound_dual)),
            ("channels", str(self.channels), ""),
            ("reconstruction error", f"{self.reconstruction_error:.1e}", ""),
            ("stable basis", "yes" if self.is_stable else "no", ""),
            ("coding gain, 1 level", f"{_fixed(self.coding_gain)} dB", ""),
        ]

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, tuple("-" * width for width in widths))
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)

    def _repr_html_(self) -> str:
        def line(tag: str, row: tuple[str, ...]) -> str:
            cells = (f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in row)
            return f"<tr>{''.join(cells)}</tr>"

        heading, *rows = self._rows()
        body = "".join(line("td", row) for row in rows)
        return f"<table><thead>{line('th', heading)}</thead><tbody>{body}</tbody></table>"


def summary(wavelet: WaveletLike) -> Summary:
    """Take every measure that needs no further argument, on both sides of a bank.

    Parameters
    ----------
    wavelet : str or bank

    Returns
    -------
    Summary
        It prints as a table. Its attributes are named after the functions, with ``_dual`` added
        for the analysis side.

    Examples
    --------
    >>> from wavecore import measure
    >>> numbers = measure.summary("bior2.4")
    >>> numbers.vanishing_moments, numbers.vanishing_moments_dual, numbers.is_stable
    (4, 2, True)
    """
    bank = as_bank(wavelet)
    return Summary(
        name=bank.name or type(bank).__name__,
        channels=bank._channels,
        reconstruction_error=reconstruction_error(bank),
        is_stable=is_stable(bank),
        coding_gain=coding_gain(bank),
        support=support(bank),
        support_dual=support(bank, dual=True),
        symmetry=symmetry(bank),
        symmetry_dual=symmetry(bank, dual=True),
        vanishing_moments=vanishing_moments(bank),
        vanishing_moments_dual=vanishing_moments(bank, dual=True),
        sobolev_exponent=sobolev_exponent(bank),
        sobolev_exponent_dual=sobolev_exponent(bank, dual=True),
        lipschitz_bound=lipschitz_bound(bank),
        lipschitz_bound_dual=lipschitz_bound(bank, dual=True),
    )
