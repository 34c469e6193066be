"""A layer as a node for Dask's query planner, which has no public way to take a graph."""

from collections.abc import Sequence
from typing import Any

import dask.array as da
from dask.array._array_expr._expr import ArrayExpr


class LayerExpr(ArrayExpr):
    """Its operands are a layer and then its inputs, which the planner may rewrite and rename."""

    _parameters = ["layer"]  # noqa: RUF012

    @property
    def _name(self) -> str:
        return f"{self.layer.label}-{self.deterministic_token}"

    @property
    def _meta(self) -> Any:
        return self.layer.meta

    @property
    def chunks(self) -> Any:
        """Those of the layer."""
        return self.layer.chunks

    def _layer(self) -> Any:
        return self.layer.tasks(self._name, [operand._name for operand in self.operands[1:]])


def planned_array(layer: Any, arrays: Sequence[Any]) -> da.Array:
    """The array that a layer makes of those."""
    return da.Array(LayerExpr(layer, *(array.expr for array in arrays)))  # type: ignore[call-arg]
