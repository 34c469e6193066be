"""Remembering results: within a budget of bytes, and with no lock for `fork` to leave held."""

import functools
import sys
from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Value = TypeVar("_Value")

_BUDGET = 16 << 20
TABLE_BUDGET = 64 << 20  # for what grows with the signal
_ENTRY_BYTES = 1 << 10  # the key, the slot, and small objects that are not counted
_clears: list[Callable[[], None]] = []


def _footprint(item: object) -> int:
    if isinstance(item, tuple):
        return sum(map(_footprint, item))
    return getattr(item, "nbytes", 0) or sys.getsizeof(item)


def cached(budget: int = _BUDGET) -> Callable[[_Function], _Function]:
    """Cache a function, and start afresh whenever its entries would pass `budget` bytes.

    Arguments and results are weighed by their ``nbytes`` or ``__sizeof__``. The latest entry stays,
    whatever its size.
    """

    def decorate(function: _Function) -> _Function:
        held = 0

        def clear() -> None:
            nonlocal held
            held = 0
            lookup.cache_clear()

        @functools.lru_cache(maxsize=None, typed=True)
        @functools.wraps(function)
        def lookup(*arguments: Any) -> Any:
            nonlocal held
            result = function(*arguments)
            size = _ENTRY_BYTES + _footprint((result, *arguments))
            if held + size > budget:
                clear()
            held += size
            return result

        on_clear(clear)
        return cast(_Function, lookup)

    return decorate


def on_clear(clear: Callable[[], None]) -> None:
    """Have `clear_caches` call that too."""
    _clears.append(clear)


def clear_caches() -> None:
    """Empty every cache."""
    for clear in _clears:
        clear()


class lazy(Generic[_Value]):
    """As `functools.cached_property`, which before Python 3.12 takes a lock."""

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> _Value:
        if instance is None:
            return cast(_Value, self)
        value: _Value = vars(instance).setdefault(self._compute.__name__, self._compute(instance))
        return value
