"""The pictures of a basis of packets, in order of frequency.

A few nodes are drawn as bands are. Many hold too few coefficients each to be scaled apart, so they
share one image and one scale.
"""

from typing import TYPE_CHECKING

import numpy as np

from .._checks import Array, Floats
from ..transforms.packets.basis import PacketOrder, Packets
from ._bands import Band, frequencies_of, lengths_of, on_signal, positions_of
from ._layouts import draw_signal, mosaic_of
from ._mosaic import Mosaic, by_frequency, cell_of, grays, resized
from ._traces import draw_traces, label_time
from ._values import Values, scale_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_BANDS = 64
_MAX_PLANE_SIDE = 512
_MAX_BORDERED_NODES = 32**2  # in a level


def _leaves(tree: Packets) -> dict[int, Array]:
    """The indices of the basis, by level."""
    levels, indices = np.array(tree.basis).T
    return {level: indices[levels == level] for level in np.unique(levels).tolist()}


def _band(tree: Packets, read: Values, level: int, index: int) -> Band:
    values = (read.details if index else read.approx)(tree.nodes[level][index], level)
    positions, edges = positions_of(tree, level, index), frequencies_of(tree, level)[index]
    return Band(f"({level}, {index})", index == 0, values, positions, edges)


def _bands(tree: Packets) -> list[Band]:
    read = Values(tree)
    bands = [_band(tree, read, *node) for node in tree.basis]
    return sorted(bands, key=lambda band: band.frequencies.tolist())


def _plane(tree: Packets, read: Values, level: int, indices: Array) -> Floats:
    """The magnitudes of some nodes, as (*frequencies, *positions), and 0 for the level's others."""
    sizes = np.abs(read.details(tree.nodes[level][indices], level)).mean(axis=1)
    edges = frequencies_of(tree, level)[indices]
    slots = np.rint(edges[..., 0] / np.ptp(edges, axis=-1)).astype(np.intp).T
    for side, axis in enumerate(sorted(tree.plan.axes)):
        # Nodes of the same frequencies along an axis have the same positions along it.
        _, firsts, groups = np.unique(slots[side], return_index=True, return_inverse=True)
        count, orders = sizes.shape[1 + side], []
        for index in indices[firsts].tolist():
            positions = np.asarray(tree.positions(level, axis, band=index))
            kept = on_signal(positions, tree.plan.shape[axis])
            orders.append(kept[np.arange(count) * kept.size // count])
        others = tuple(1 + other for other in range(len(slots)) if other != side)
        order = np.expand_dims(np.array(orders)[groups], others)
        sizes = np.take_along_axis(sizes, order, 1 + side)
    across = round(len(tree.nodes[level]) ** (1 / len(slots)))
    plane = np.zeros((across,) * len(slots) + sizes.shape[1:])
    plane[*slots] = sizes
    return plane


def _shared_image(tree: Packets, read: Values, shape: tuple[int, ...]) -> Floats:
    """The square roots of the magnitudes, from 0 to 1: by frequency and time, or as a mosaic."""
    image = np.zeros(shape)
    for level, indices in _leaves(tree).items():
        plane = _plane(tree, read, level, indices)
        if plane.ndim == 4:
            plane = plane.swapaxes(1, 2).reshape(len(plane) * plane.shape[2], -1)
        image = np.maximum(image, resized(plane, shape))
    # The approximation would outshine the rest.
    is_detail = np.ones(shape, bool)
    cell = cell_of(frequencies_of(tree, _lowest_level(tree))[0], shape[: len(tree.plan.axes)])
    is_detail[*(slice(*edges) for edges in cell)] = False
    return np.asarray(np.sqrt(image / scale_of(image[is_detail], 0.999)))


def _lowest_level(tree: Packets) -> int:
    """The level of the node that is the basis's approximation."""
    return next(level for level, index in tree.basis if index == 0)


@draw_signal.register(PacketOrder)
def _(kind: PacketOrder, tree: Packets, fs: float | None, ax: "Axes") -> None:
    """A trace for each node, or the plane of time and frequency that they tile."""
    [length] = lengths_of(tree)
    if len(tree.basis) <= _MAX_BANDS:
        draw_traces(_bands(tree), length, fs, ax)
        return
    shape = min(len(tree.nodes[-1]), _MAX_PLANE_SIDE), min(length, _MAX_PLANE_SIDE)
    image, rate = _shared_image(tree, Values(tree), shape), fs or 1
    extent = (-0.5 / rate, (length - 0.5) / rate, 0, rate / 2)
    ax.imshow(image, grays(), vmin=0, vmax=1, origin="lower", aspect="auto", extent=extent)
    ax.set_ylabel(f"frequency ({'cycles per sample' if fs is None else 'Hz'})")
    label_time(ax, length, fs)


@mosaic_of.register
def _(kind: PacketOrder, tree: Packets) -> Mosaic:
    """Each node in the cell of its frequencies."""
    shape = lengths_of(tree)
    if len(tree.basis) <= _MAX_BANDS:
        return by_frequency(_bands(tree), shape)
    mosaic, read = Mosaic(shape), Values(tree)
    mosaic.image = _shared_image(tree, read, shape)
    approx = _band(tree, read, _lowest_level(tree), 0)
    mosaic.place(approx, shape, cell_of(approx.frequencies, shape))
    for level, indices in _leaves(tree).items():
        if len(tree.nodes[level]) <= _MAX_BORDERED_NODES:
            cells = cell_of(frequencies_of(tree, level), shape)
            mosaic.cells += [(f"({level}, {index})", cells[index]) for index in indices if index]
    return mosaic
