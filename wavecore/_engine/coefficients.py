"""The result of a transform: one flat array, and views of its bands."""

from collections.abc import Iterable, Iterator, Mapping
from typing import IO, TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Floats, as_flag, as_integer, integer_in_range, real_array
from .._lazy import importing
from .._pickles import public
from .inputs import as_array, as_integers
from .views import Bands

if TYPE_CHECKING:
    from os import PathLike

    from .plan import Plan


class _Details(Mapping[int, Bands]):
    """The detail bands by level, made on first use."""

    def __init__(self, plan: "Plan", data: Array) -> None:
        self._plan, self._data = plan, data
        self._views: dict[int, Bands] = {}

    def __getitem__(self, level: int) -> Bands:
        if level not in range(1, len(self) + 1):
            raise KeyError(f"details has levels 1 (finest) to {len(self)}, got {level!r}")
        if level not in self._views:
            bands = self._plan._transform.details(int(level))
            self._views[level] = Bands(band.view(self._data) for band in bands)
        return self._views[level]

    def __setitem__(self, level: int, values: Any) -> None:
        self[level][:] = values

    def __iter__(self) -> Iterator[int]:
        return iter(range(1, len(self) + 1))

    def __len__(self) -> int:
        return self._plan.level

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (Coefficients(self._plan, self._data), "details")

    def __repr__(self) -> str:
        return repr(dict(self))


@public("wavecore")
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
        self._data[...] = as_array("data", values)

    @property
    def approx(self) -> Array:
        """The approximation at the coarsest level, as a view of `data`."""
        return self._plan._transform.approx.view(self._data)

    @approx.setter
    def approx(self, values: ArrayLike) -> None:
        self.approx[...] = as_array("approx", values)

    @property
    def details(self) -> _Details:
        """For each level from 1 (finest) to `level`, a tuple of views of `data`.

        The bands are in C order of their channel on each of the plan's axes, with the all-low band
        left out. In two dimensions that is low-high, high-low, high-high. Assigning to a band, or
        to a whole level, writes into it.
        """
        if not hasattr(self, "_details"):
            self._details = _Details(self._plan, self._data)
        return self._details

    def _band_number(self, level: int, band: int) -> int:
        """A user's `band`, counted from the approximation of its level."""
        count = self._plan._transform.band_count(level)
        return (
            self._plan._transform.first + integer_in_range("band", band, -count, count - 1) % count
        )

    def _checked_level(self, level: object) -> int:
        if isinstance(level, str):
            raise ValueError(f"level must be a number or 'approx', got {level!r}")
        return integer_in_range("level", level, self._plan._transform.first, self.level)

    def positions(
        self, level: int | Literal["approx"], axis: int | None = None, *, band: int = -1
    ) -> Any:
        """Return the sample on which each coefficient of a band is centred.

        That is the centre of the energy of the weights that it gives to the signal, away from the
        boundary. A transform that wraps round has its positions wrapped too, so they need not be
        sorted; in any other, those near the ends may lie outside the signal.

        Parameters
        ----------
        level : int or "approx"
            The level of some details, or ``"approx"`` for the approximation.
        axis : int, optional
            One of the transformed axes. The default is all of them.
        band : int, optional
            An index into ``details[level]``, or into ``nodes[level]`` for `Packets`. The default is
            the last band, which is high-pass along every axis.

        Returns
        -------
        ndarray or tuple of ndarray
            A position for each index along `axis`. Without `axis`, a transform over several axes
            gives a tuple in the order of ``plan.axes``. The sites of a quincunx band are no grid,
            so its positions have both of the band's axes.

        Examples
        --------
        >>> import numpy as np, wavecore as wc
        >>> c = wc.decompose(np.zeros(16), "haar", 2)
        >>> c.positions(2)
        array([ 1.5,  5.5,  9.5, 13.5])
        """
        transform, axes = self._plan._transform, self._plan.axes
        if isinstance(level, str) and level == "approx":
            depth, number = self.level, 0
        else:
            depth = self._checked_level(level)
            number = self._band_number(depth, band)
        if axis is not None:
            index, ndim = as_integer("axis", axis), len(self._plan.shape)
            if not -ndim <= index < ndim or index % ndim not in axes:
                raise ValueError(f"axis must be one of the transformed axes {axes}, got {axis}")
            axes = (index % ndim,)
        along = tuple(transform.positions(depth, number, each) for each in axes)
        return along if len(along) > 1 else along[0]

    def frequencies(self, level: int | Literal["approx"], fs: ArrayLike = 1.0) -> Floats:
        """Return the nominal edges of the bands of a level: those that ideal filters would have.

        Parameters
        ----------
        level : int or "approx"
            The level of some details, or ``"approx"`` for the approximation.
        fs : float or sequence of float, optional
            The sampling rate, or one for each transformed axis.

        Returns
        -------
        ndarray
            A pair ``(low, high)`` for each of ``details[level]``, or of ``nodes[level]`` for
            `Packets`, or one pair for the approximation. Over several axes, each band has a pair
            for each axis. The bands of a dual tree may be at negative frequencies, and the one pair
            of a quincunx band is its distance from zero in any direction.

        Examples
        --------
        >>> import numpy as np, wavecore as wc
        >>> c = wc.decompose(np.zeros(1000), "db4", 3)
        >>> c.frequencies(2, fs=360), c.frequencies("approx", fs=360)
        (array([[45., 90.]]), array([ 0. , 22.5]))
        """
        is_approx = isinstance(level, str) and level == "approx"
        edges = self._plan._transform.frequencies(
            self.level if is_approx else self._checked_level(level)
        )
        rates, count = real_array("fs", fs), edges.shape[1]
        if rates.shape not in ((), (count,)) or not (rates > 0).all():
            several = f", or one for each of {count} axes" * (count > 1)
            raise ValueError(f"fs must be a positive number{several}, got {fs!r}")
        edges = edges * rates[..., None] if count > 1 else edges[:, 0] * rates
        return np.asarray(edges[0] if is_approx else edges[self._plan._transform.first :])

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
            No suffix is added. A path is replaced in one step, so it never holds half a file. A
            named pipe, a device or an open file is written through.

        Raises
        ------
        PermissionError
            If the path is a read-only file.

        Examples
        --------
        >>> import tempfile, wavecore as wc
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     wc.decompose([1, 3, 5, 7], "haar").save(f"{folder}/c.npz")
        ...     wc.load(f"{folder}/c.npz").approx
        array([8.])
        """
        with importing:
            from .storage.saving import save

        save(path, self._plan._description(), self._plan.wavelet, self._data)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._plan, self._data)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._plan._summary()}; {self._data.size} values>"


def checked_coefficients(name: str, c: object) -> Coefficients:
    """`c`, which must be the result of a transform."""
    if not isinstance(c, Coefficients):
        raise TypeError(
            f"{name} must be Coefficients, as decompose returns, got {type(c)}; "
            "wrap a flat array with Coefficients.like"
        )
    return c
