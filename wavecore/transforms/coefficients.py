"""The result of a transform: one flat array, and views of its bands."""

from collections.abc import Iterable, Iterator, Mapping
from typing import IO, TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, as_flag, integer_in_range
from .base import Transform
from .inputs import as_array, as_integers

if TYPE_CHECKING:
    from os import PathLike

    from .plan import Plan


class _Details(Mapping[int, tuple[Array, ...]]):
    """The detail bands by level, made on first use."""

    def __init__(self, transform: Transform, data: Array) -> None:
        self._transform, self._data = transform, data
        self._views: dict[int, tuple[Array, ...]] = {}

    def __getitem__(self, level: int) -> tuple[Array, ...]:
        if level not in range(1, len(self) + 1):
            raise KeyError(f"details has levels 1 (finest) to {len(self)}, got {level!r}")
        if level not in self._views:
            bands = self._transform.details(int(level))
            self._views[level] = tuple(band.view(self._data) for band in bands)
        return self._views[level]

    def __iter__(self) -> Iterator[int]:
        return iter(range(1, len(self) + 1))

    def __len__(self) -> int:
        return self._transform.level

    def __repr__(self) -> str:
        return repr(dict(self))


class Coefficients:
    """Wavelet coefficients: one flat array, with a writable view of each band.

    `decompose` and `Plan.forward` return these, and `like` wraps an array of your own.

    Parameters
    ----------
    plan : Plan
        The transform that they belong to.
    data : array_like
        A flat array with an entry for each coefficient. It is not copied.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> c = wc.decompose(np.ones((8, 8)), "haar", level=2)
    >>> c
    <Coefficients of (8, 8) float64: 'haar', level 2, symmetric, axes (0, 1); 64 values>
    >>> c.approx
    array([[4., 4.],
           [4., 4.]])
    >>> [band.shape for band in c.details[1]]
    [(4, 4), (4, 4), (4, 4)]
    """

    __slots__ = ("_data", "_details", "_plan")

    _plan: "Plan"
    _data: Array
    _details: _Details

    def __init__(self, plan: "Plan", data: ArrayLike) -> None:
        flat = as_array("data", data)
        if flat.shape != (plan._transform.size,):
            raise ValueError(
                f"data must be flat, with shape ({plan._transform.size},), got shape {flat.shape}"
            )
        if flat.dtype.kind not in "biufc":
            raise TypeError(f"data must hold numbers, got dtype {flat.dtype}")
        self._plan, self._data = plan, flat

    @property
    def plan(self) -> "Plan":
        """The transform that these coefficients belong to."""
        return self._plan

    @property
    def level(self) -> int:
        """The number of levels."""
        return self._plan.level

    @property
    def data(self) -> Array:
        """Every band in one flat array: the approximation, then the details from coarse to fine."""
        return self._data

    @data.setter
    def data(self, values: ArrayLike) -> None:
        self._data[...] = values

    @property
    def approx(self) -> Array:
        """The approximation at the coarsest level, as a view of `data`."""
        return self._plan._transform.approx.view(self._data)

    @approx.setter
    def approx(self, values: ArrayLike) -> None:
        self.approx[...] = values

    @property
    def details(self) -> Mapping[int, tuple[Array, ...]]:
        """For each level from 1 (finest) to `level`, a tuple of views of `data`.

        The bands are in C order of their channel on each of the plan's axes, with the all-low band
        left out. In two dimensions that is low-high, high-low, high-high.
        """
        if not hasattr(self, "_details"):
            self._details = _Details(self._plan._transform, self._data)
        return self._details

    def copy(self) -> Self:
        """Return coefficients with their own copy of the data.

        Examples
        --------
        >>> import wavecore as wc
        >>> c = wc.decompose([1.0, 1.0, 1.0, 1.0], "haar")
        >>> c.copy().approx[:] = 0
        >>> c.approx
        array([2.])
        """
        return self.like(self._data.copy())

    def like(self, flat_array: ArrayLike) -> Self:
        """Return the same bands laid over another array, without copying it.

        Parameters
        ----------
        flat_array : array_like
            Numbers of any type, in the shape of `data`.

        Examples
        --------
        >>> import wavecore as wc
        >>> c = wc.decompose([1.0, 1.0, 5.0, 1.0], "haar")
        >>> c.like(abs(c.data) > 1).details[1]
        (array([False,  True]),)
        """
        return type(self)(self._plan, flat_array)

    def select(
        self,
        levels: int | Iterable[int] | None = None,
        bands: int | Iterable[int] | None = None,
        *,
        approx: bool = False,
    ) -> Self:
        """Return a copy that keeps the chosen bands, and is zero elsewhere.

        Parameters
        ----------
        levels : int or iterable of int, optional
            The levels whose details to keep. The default is all if `bands` is given, or else none.
        bands : int or iterable of int, optional
            Which bands of those levels, as indices into ``details[j]``. The default is all.
        approx : bool, optional
            Whether to keep the approximation.

        Examples
        --------
        >>> import wavecore as wc
        >>> c = wc.decompose([1, 3, 5, 11], "haar")
        >>> wc.reconstruct(c.select(2, approx=True))
        array([2., 2., 8., 8.])
        """
        transform = self._plan._transform
        if levels is None:
            levels = () if bands is None else self.details
        indices = None if bands is None else as_integers("bands", bands)
        spans = []
        for level in as_integers("levels", levels):
            integer_in_range("each of levels", level, 1, self.level)
            if indices is None:
                spans.append(transform.detail_span(level))
                continue
            details = list(transform.details(level))
            for index in indices:
                band = details[integer_in_range("each of bands", index, 0, len(details) - 1)]
                spans.append(slice(band.start, band.stop))
        kept = np.zeros_like(self._data)
        if as_flag("approx", approx):
            # In a tree of packets, that is the first node of every level.
            kept[...] = self._data
            for level in self.details:
                kept[transform.detail_span(level)] = 0
        for span in spans:
            kept[span] = self._data[span]
        return self.like(kept)

    def save(self, path: "str | PathLike[str] | IO[bytes]") -> None:
        """Write the coefficients, their plan and their bank to an ``.npz`` file, for `load`.

        Parameters
        ----------
        path : str, path-like or binary file
            No suffix is added. A path is replaced in one step, so it never holds half a file.

        Examples
        --------
        >>> import tempfile, wavecore as wc
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     wc.decompose([1, 3, 5, 7], "haar").save(f"{folder}/c.npz")
        ...     wc.load(f"{folder}/c.npz").approx
        array([8.])
        """
        from .storage import save

        save(self, path)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._plan, self._data)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._plan._summary()}; {self._data.size} values>"


def checked_coefficients(name: str, c: object) -> Coefficients:
    """`c`, which must be the result of a transform."""
    if not isinstance(c, Coefficients):
        raise TypeError(
            f"{name} must be Coefficients, as decompose returns, got {type(c).__name__}; "
            "wrap a flat array with Coefficients.like"
        )
    return c
