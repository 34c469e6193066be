"""Dask arrays from tasks, with or without Dask's ``array.query-planning``."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import dask.array as da
import numpy as np
from dask.base import normalize_token, tokenize
from dask.highlevelgraph import HighLevelGraph

from .._engine import Plan, describe
from .._lazy import importing

Chunks: TypeAlias = tuple[tuple[int, ...], ...]
Graph: TypeAlias = dict[Any, Any]


def _plan_token(plan: Plan) -> Any:
    """Equal plans give equal keys. Dask would go by a pickle, or in early releases by chance."""
    bank = plan.wavelet
    value = repr(bank._value) if bank._is_numbers else normalize_token(bank._value)
    return repr(describe(plan)), type(bank).__name__, value


normalize_token.register(Plan, _plan_token)


@dataclass(frozen=True, eq=False)
class Layer:
    """The tasks for each chunk of an array, before its name or its inputs' are settled."""

    label: str
    token: str  # of all that sets the tasks apart, but for their inputs
    tasks: Callable[[str, Sequence[str]], Graph]  # from those names
    chunks: Chunks
    dtype: Any

    @property
    def meta(self) -> Any:
        """An empty array that stands for a chunk."""
        return np.empty([0] * len(self.chunks), self.dtype)

    def __dask_tokenize__(self) -> Any:
        return self.label, self.token

    def over(self, arrays: Sequence[da.Array]) -> da.Array:
        """The array that the tasks make of those."""
        if hasattr(da.Array, "expr"):
            with importing:
                from ._planned import planned_array  # which loads all of Dask's planner

            return planned_array(self, arrays)
        names = [array.name for array in arrays]
        name = f"{self.label}-{tokenize(self.token, names)}"
        graph = HighLevelGraph.from_collections(name, self.tasks(name, names), list[Any](arrays))
        return da.Array(graph, name, self.chunks, meta=self.meta)
