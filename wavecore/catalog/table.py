"""The stored low-pass filters of the common names. ``make table`` writes them anew.

Each line has a name, a form, and filters as hexadecimal little-endian float64, which loads far
faster than decimals.
"""

import math
import os
from functools import cache
from typing import Any

import numpy as np

from .. import banks
from ..banks import Bank, FilterBank
from .families import FAMILIES

PATH = os.path.join(os.path.dirname(__file__), "table.txt")


@cache
def _entries() -> dict[str, str]:
    with open(PATH, "rb") as file:
        return dict(line.split(" ", 1) for line in file.read().decode().splitlines())


def has(name: str) -> bool:
    """Whether the table has that name."""
    return name in _entries()


@cache
def stored(name: str) -> Bank:
    """The bank of a name that it has."""
    form, *words = _entries()[name].split()
    filters = [np.frombuffer(bytes.fromhex(word), "<f8") for word in words]
    if form == "trees":
        real, imag, *first = (FilterBank._from_low_pass(taps[::-1], taps) for taps in filters)
        return banks.DualTreeBank(real, imag, first[0] if first else None, name)
    if form in ("squares", "steps"):
        squares = [taps.reshape(math.isqrt(taps.size), -1) for taps in filters]
        if form == "steps":
            return banks.QuincunxBank._from_alternating_steps(squares, name)
        return banks.QuincunxBank(squares[1], squares[0], name)
    return FilterBank._from_low_pass(
        filters[0][::-1] if form == "orthogonal" else filters[1], filters[0], name
    )


def _entry(bank: Any) -> tuple[str, list[Any]]:
    if bank._trees:
        first = [] if bank.first == bank.real else [bank.first]
        return "trees", [tree.rec_lo for tree in (*bank._trees, *first)]
    if bank._planar and bank.steps:
        return "steps", [step.taps for step in bank.steps]
    if not bank._planar and np.array_equal(bank.dec_lo, bank.rec_lo[::-1]):
        return "orthogonal", [bank.rec_lo]
    return "squares" if bank._planar else "biorthogonal", [bank.rec_lo, bank.dec_lo]


def generate() -> str:
    """The table's text, designed from scratch."""
    lines = []
    for prefix, family in FAMILIES.items():
        for suffix in map(str, family.listed if family.tabulated else ()):
            form, filters = _entry(family.design(*(int(n) for n in suffix.split(".") if n)))
            words = (taps.astype("<f8").tobytes().hex() for taps in filters)
            lines.append(f"{prefix}{suffix} {form} {' '.join(words)}\n")
    return "".join(lines)


def write() -> None:
    """Replace the table."""
    text = generate()
    with open(PATH, "w", newline="\n") as file:
        file.write(text)
