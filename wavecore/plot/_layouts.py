"""How each kind of transform is laid out. Those that are not the usual register their own.

A kind is the plan's variant, such as that of a stationary transform, or else its bank.
"""

from functools import singledispatch
from typing import TYPE_CHECKING

from .._engine import Coefficients
from ._bands import bands_of, lengths_of
from ._mosaic import Mosaic, by_frequency
from ._traces import draw_traces

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@singledispatch
def draw_signal(kind: object, c: Coefficients, fs: float | None, ax: "Axes") -> None:
    """Draw a transform over one axis."""
    draw_traces(bands_of(c), lengths_of(c)[0], fs, ax)


@singledispatch
def mosaic_of(kind: object, c: Coefficients) -> Mosaic:
    """Arrange a transform over two axes."""
    return by_frequency(bands_of(c), lengths_of(c))
