"""The ways to end a signal, for a two-channel bank of finite filters. Each is a `FirRule`."""

from .._lazy import importing
from ..banks import FilterBank
from .expansive import EXPANSIVE, Expansive
from .folded import Folded
from .periodization import Periodization
from .rule import FirRule

MODES = (*EXPANSIVE, "periodization", "folded", "interval", "cdv")


def _rule_type(mode: str) -> type[FirRule]:
    if mode in EXPANSIVE:
        return Expansive
    if mode in ("interval", "cdv"):
        with importing:
            from .interval import rules

        return rules.Interval
    return Periodization if mode == "periodization" else Folded


def has_mode(bank: FilterBank, mode: str) -> bool:
    """Whether `bank` can have that mode."""
    return mode in MODES and _rule_type(mode).accepts(bank, mode)


def fir_rule(bank: FilterBank, mode: str) -> FirRule:
    """The rule for one of the bank's modes."""
    return _rule_type(mode).of(bank, mode)
