"""Wavelets and settings as text, which is all that an operation takes besides tensors and numbers.

A text says everything, so an exported program runs in another process. Only a wavelet that is made
from a function gets a token instead, which means something in this process alone.
"""

import json
import uuid
from typing import Any, TypeVar

from .._caches import cached
from .._engine.storage.loading import described_bank
from .._engine.storage.saving import described, is_in_catalog
from ..banks import Bank
from ..banks.given import as_bank
from ..continuous import Wavelet
from ..continuous._storage import KINDS, arguments_of

_Setting = TypeVar("_Setting", bound=tuple[Any, ...])
_tokens: dict[Any, str] = {}


def _token_of(wavelet: Bank | Wavelet) -> dict[str, str]:
    return {"token": _tokens.setdefault(wavelet, uuid.uuid4().hex)}


def _holder_of(token: str) -> Any:
    for wavelet, its_token in list(_tokens.items()):
        if its_token == token:
            return wavelet
    raise ValueError(
        "this was made in another process, with a wavelet that is defined by a function; "
        "only a named wavelet, or one that is made of numbers, can be carried over"
    )


@cached()
def label_of(wavelet: Bank | Wavelet, name: str | None = None) -> str:
    """What stands for a wavelet. Banks of any `name` are equal, so the cache needs that too."""
    if isinstance(wavelet, Bank):
        if is_in_catalog(wavelet):
            return str(name)
        return json.dumps(described(wavelet) if wavelet._is_numbers else _token_of(wavelet))
    if type(wavelet) not in KINDS.values():
        return json.dumps(_token_of(wavelet))
    return json.dumps({"kind": type(wavelet).__name__, "arguments": arguments_of(wavelet)})


@cached()
def wavelet_of(label: str) -> Any:
    """The reverse."""
    if not label.startswith("{"):
        return as_bank(label)
    given = json.loads(label)
    if "token" in given:
        return _holder_of(given["token"])
    kind = KINDS.get(given["kind"])
    return kind(**given["arguments"]) if kind else described_bank(given)


@cached()
def text_of(setting: Any) -> str:
    """A named tuple of plain values."""
    return json.dumps(setting._asdict())


@cached()
def parsed(kind: type[_Setting], text: str) -> _Setting:
    """The reverse."""
    return kind(**{name: as_tuples(value) for name, value in json.loads(text).items()})


def as_tuples(value: Any) -> Any:
    """What JSON has turned into lists."""
    return tuple(map(as_tuples, value)) if isinstance(value, list) else value
