"""Finding the bank that a `wavelet` argument means."""

import re
from collections.abc import Iterable

from .._caches import cached
from .._lazy import importing
from ..banks import Bank
from ..banks.given import set_lookup
from . import table
from .families import FAMILIES

_NAME = r"([a-z]+)((?:0|[1-9][0-9]{0,8})(?:\.(?:0|[1-9][0-9]{0,8}))*)?"


def _suggestion(name: str, known: Iterable[str]) -> str:
    with importing:
        import difflib

    nearest = difflib.get_close_matches(name[:100], list(known), n=3, cutoff=0.5)
    return f" Did you mean {' or '.join(map(repr, nearest))}?" if nearest else ""


@cached()
def _designed(name: str) -> Bank:
    match = re.fullmatch(_NAME, name)
    family = FAMILIES.get(match[1]) if match else None
    numbers = [int(number) for number in match[2].split(".")] if match and match[2] else []
    if family is None or len(numbers) != family.numbers:
        raise ValueError(
            f"wavelet {name!r} is unknown.{_suggestion(name, wavelist())} "
            "wavecore.wavelist() gives the names."
        )
    try:
        return family.design(*numbers)._named(name)
    except ValueError as error:
        raise ValueError(
            f"wavelet {name!r} does not exist: {error}.{_suggestion(name, wavelist())}"
        ) from None


def wavelet(name: str) -> Bank:
    """Return the bank that has a given name.

    Parameters
    ----------
    name : str
        A name from `wavelist`, in any case, or one that continues a family, such as ``"db50"``.
        Those are designed on first use.

    Returns
    -------
    bank

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.wavelet("DB4")
    <FilterBank 'db4': 8 taps>
    """
    if not isinstance(name, str):
        raise TypeError(f"name must be a string such as 'db4', got {name!r}")
    name = name.strip().lower()
    return table.stored(name) if table.has(name) else _designed(name)


def wavelist(family: str | None = None) -> list[str]:
    """List the names of the common banks.

    Parameters
    ----------
    family : str, optional
        A prefix such as ``"db"``. The default is every family.

    Returns
    -------
    list of str

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.wavelist("sym")[:3]
    ['sym2', 'sym3', 'sym4']
    """
    if family is None:
        return [name for prefix in FAMILIES for name in wavelist(prefix)]
    if not isinstance(family, str):
        raise TypeError(f"family must be a string such as 'db', or None, got {family!r}")
    prefix = family.strip().lower()
    if prefix not in FAMILIES:
        raise ValueError(
            f"family {family!r} is unknown.{_suggestion(prefix, FAMILIES)} "
            f"The families are {', '.join(FAMILIES)}."
        )
    return [f"{prefix}{suffix}" for suffix in FAMILIES[prefix].listed]


set_lookup(wavelet)
