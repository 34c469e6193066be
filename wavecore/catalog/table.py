"""The stored low-pass filters of the common names. ``make table`` writes them anew."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from .. import banks
from ..banks import Bank, FilterBank
from .families import FAMILIES

PATH = Path(__file__).with_name("table.json")


@cache
def _entries() -> dict[str, Any]:
    entries: dict[str, Any] = json.loads(PATH.read_text())
    return entries


def stored(name: str) -> Bank | None:
    """The bank of that name, if the table has it."""
    entry = _entries().get(name)
    if entry is None:
        return None
    if isinstance(entry, dict):
        real, imag = (FilterBank._from_low_pass(taps[::-1], taps) for taps in entry.values())
        return banks.DualTreeBank(real, imag, name=name)
    rec_lo, *dec_lo = entry
    if isinstance(rec_lo[0], list):
        return banks.QuincunxBank(dec_lo[0], rec_lo, name)
    return FilterBank._from_low_pass(dec_lo[0] if dec_lo else rec_lo[::-1], rec_lo, name)


def _entry(bank: Any) -> object:
    """The taps of rec_lo, then of dec_lo unless it is the reverse; or of rec_lo in each tree."""
    if bank._trees:
        return {"real": bank.real.rec_lo.tolist(), "imag": bank.imag.rec_lo.tolist()}
    rec_lo, dec_lo = bank.rec_lo.tolist(), bank.dec_lo.tolist()
    return [rec_lo] if dec_lo == rec_lo[::-1] else [rec_lo, dec_lo]


def generate() -> str:
    """The table's text, designed from scratch."""
    lines = []
    for prefix, family in FAMILIES.items():
        for suffix in map(str, family.listed if family.tabulated else ()):
            bank = family.design(*(int(number) for number in suffix.split(".") if number))
            lines.append(f'"{prefix}{suffix}": {json.dumps(_entry(bank))}')
    return "{\n" + ",\n".join(lines) + "\n}\n"
