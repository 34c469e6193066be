"""The transform of a `FilterBank`, and the boundary modes that it shares with PyWavelets."""

from .._caches import cached
from .._checks import Floats
from ..banks import FilterBank
from . import extension
from .base import Request, Transform, choose_mode, make_transform, refuse_integer
from .fir_rule import FirRule
from .folded import Folded
from .interval import CohenDaubechiesVial, Interval
from .separable import SeparableTransform


class Expansive(FirRule):
    """Keep every coefficient whose filter touches the signal; the inverse needs no boundary."""

    @property
    def offset(self) -> int:
        """The first sample under the filters of coefficient 0."""
        return 2 - self.tap_count

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """Half the full convolution."""
        return ((length + self.tap_count - 1) // 2,) * 2

    def magnification_bound(self, level: int) -> float:
        """A slope carries on for as far as the filters reach."""
        reach = self.tap_count * 2.0**level if self.mode in extension.SLOPING else 1
        return super().magnification_bound(level) * reach

    def matrix(self, length: int, dual: bool) -> Floats:
        """Filter the continued signal, or crop the merged one."""
        return self.filtered(length, dual, extension.EXPANSIVE["zero" if dual else self.mode])


class Periodization(FirRule):
    """Wrap the signal round, after repeating the last sample of an odd length."""

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """Half the padded length."""
        return ((length + 1) // 2,) * 2

    def matrix(self, length: int, dual: bool) -> Floats:
        """Filter round the circle; the inverse drops the repeated sample."""
        if dual:
            return self.filtered(length + length % 2, dual, extension.periodic)[:, :length]
        return self.filtered(length, dual, extension.periodization)


_RULES: dict[str, type[FirRule]] = {
    **dict.fromkeys(extension.EXPANSIVE, Expansive),
    "periodization": Periodization,
    "folded": Folded,
    "interval": Interval,
    "cdv": CohenDaubechiesVial,
}


@cached()
def fir_modes(bank: FilterBank) -> tuple[str, ...]:
    """The modes that `bank` can have, its default first."""
    return tuple(mode for mode, rule in _RULES.items() if rule.accepts(bank))


@cached()
def fir_rule(bank: FilterBank, mode: str) -> FirRule:
    """The rule for one of the bank's modes."""
    return _RULES[mode](bank, mode)


@make_transform.register
def _(bank: FilterBank, request: Request) -> Transform:
    refuse_integer(bank, request)
    return SeparableTransform(
        fir_rule(bank, choose_mode(bank, request.mode, fir_modes(bank))), request
    )
