"""The stored low-pass filters of the common names. ``make table`` writes them anew."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from ..banks import Bank, FilterBank, QuincunxBank
from .families import FAMILIES

PATH = Path(__file__).with_name("table.json")


@cache
def _entries() -> dict[str, list[Any]]:
    entries: dict[str, list[Any]] = json.loads(PATH.read_text())
    return entries


def stored(name: str) -> Bank | None:
    """The bank of that name, if the table has it."""
    entry = _entries().get(name)
    if entry is None:
        return None
    rec_lo, *dec_lo = entry
    if isinstance(rec_lo[0], list):
        return QuincunxBank(dec_lo[0], rec_lo, name)
    return FilterBank._from_low_pass(dec_lo[0] if dec_lo else rec_lo[::-1], rec_lo, name)


def generate() -> str:
    """The table's text, designed from scratch: rec_lo, then dec_lo unless it is the reverse."""
    lines = []
    for prefix, family in FAMILIES.items():
        for suffix in map(str, family.listed if family.tabulated else ()):
            bank = family.design(*(int(number) for number in suffix.split(".") if number))
            assert isinstance(bank, FilterBank | QuincunxBank)
            rec_lo, dec_lo = bank.rec_lo.tolist(), bank.dec_lo.tolist()
            entry = [rec_lo] if dec_lo == rec_lo[::-1] else [rec_lo, dec_lo]
            lines.append(f'"{prefix}{suffix}": {json.dumps(entry)}')
    return "{\n" + ",\n".join(lines) + "\n}\n"
