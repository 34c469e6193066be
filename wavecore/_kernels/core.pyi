from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

MAX_AXES: int
MAX_LEVELS: int
MAX_WORKERS: int
MAX_CHANNELS: int
MBAND_STRETCH_SPANS: int
QUINCUNX_MAX_STEPS: int
LIFTING_MAX_STEPS: int
ALLPASS_MAX_ORDER: int
DUAL_TREE_MAX_AXES: int
FIR_STRETCH_STEPS: int
COMPILER: str
ISAS: tuple[str, ...]
USABLE_ISAS: tuple[str, ...]
RULES: tuple[str, ...]

class Stage:
    @property
    def after(self) -> int: ...
    @property
    def margin(self) -> int: ...

def identity_stage(merges: bool, sample_type: str) -> Stage: ...
def fir_stage(
    taps: NDArray[np.float64],
    offset: int,
    matrix: NDArray[np.float64],
    low_length: int,
    interior: tuple[int, int],
    merges: bool,
    sample_type: str,
    isa: str,
) -> Stage: ...
def stationary_stage(
    taps: NDArray[np.float64],
    offset: int,
    spacing: int,
    length: int,
    merges: bool,
    sample_type: str,
    isa: str,
) -> Stage: ...
def lifting_stage(
    steps: list[tuple[int, int, int, NDArray[np.float64]]],
    scale: tuple[float, float],
    length: int,
    wraps: bool,
    merges: bool,
    sample_type: str,
    isa: str,
) -> Stage: ...
def mband_stage(
    vectors: NDArray[np.float64],
    unitary: NDArray[np.float64],
    fast_form: tuple[str, NDArray[np.intp], NDArray[np.float64]] | None,
    sizes: tuple[int, int, int],
    halo_indices: NDArray[np.intp],
    halo_weights: NDArray[np.float64],
    merges: bool,
    sample_type: str,
    isa: str,
) -> Stage: ...
def allpass_stage(
    reflections: NDArray[np.float64],
    warm_up: int,
    closure: NDArray[np.float64],
    length: int,
    repeats: bool,
    merges: bool,
    sample_type: str,
    isa: str,
) -> Stage: ...
def empty(shape: tuple[int, ...], dtype: np.dtype[Any], /) -> NDArray[Any]: ...
def release_memory() -> None: ...
def extremes(array: NDArray[Any], isa: str) -> tuple[int, int]: ...
def turn(source: NDArray[Any], target: NDArray[Any], isa: str) -> bool: ...
def shrink(
    source: NDArray[Any],
    target: NDArray[Any],
    thresholds: ArrayLike,
    rule: str,
    ratio: float,
    isa: str,
) -> None: ...
def shrink_each(
    source: NDArray[Any],
    target: NDArray[Any],
    thresholds: NDArray[Any],
    rule: str,
    ratio: float,
    isa: str,
) -> None: ...
def refine(
    mask: NDArray[np.float64], spacing: int, coarse: NDArray[np.float64], fine: NDArray[np.float64]
) -> None: ...

_Convert: TypeAlias = Callable[[NDArray[Any], np.dtype[Any]], NDArray[Any]]

class Multilevel:
    def __init__(
        self,
        shape: tuple[int, ...],
        axes: tuple[int, ...],
        stages: tuple[Stage, ...],
        dtype: np.dtype[Any],
        dual_tree: tuple[str, str] | None = None,
        /,
    ) -> None: ...
    def __call__(self, source: NDArray[Any], target: NDArray[Any], workers: int, /) -> bool: ...
    def shortcut(self, source: object, target: object, workers: int, /) -> NDArray[Any] | None: ...
    def split(self, signal: NDArray[Any], convert: _Convert, workers: int, /) -> list[Any]: ...
    def merge(
        self, bands: list[Any], convert: _Convert, workers: int, /
    ) -> NDArray[Any] | None: ...

_Piece = TypeVar("_Piece")

class Stream:
    samples: int
    def __init__(
        self,
        stage: Stage,
        levels: int,
        shape: tuple[int, ...],
        axis: int,
        dtype: np.dtype[Any],
        lead: int,
        trail: int,
        /,
    ) -> None: ...
    def state(self) -> tuple[int, list[int], list[NDArray[Any]]]: ...
    def resume(self, samples: int, taken: list[int], queues: list[NDArray[Any]], /) -> None: ...
    def split(
        self, chunk: object, ends: bool, piece: type[_Piece], bands: type, /
    ) -> _Piece | None: ...
    def merge(self, approx: object, details: object, /) -> NDArray[Any] | None: ...

class QuincunxLevel:
    def __init__(
        self,
        stencils: list[tuple[int, int, bytes]],
        scale: tuple[float, float],
        dtype: np.dtype[Any],
        isa: str,
        *,
        merges: bool,
        diagonal: bool,
        wraps: bool,
        lifts: bool,
        transposes: bool,
    ) -> None: ...
    def run(
        self,
        rows: int,
        columns: int,
        signal: NDArray[Any],
        low: NDArray[Any],
        high: NDArray[Any],
        workers: int,
    ) -> None: ...

class AllpassQuincunxLevel:
    def __init__(
        self,
        reflections: NDArray[np.float64],
        warm_up: int,
        dtype: np.dtype[Any],
        isa: str,
        *,
        merges: bool,
        diagonal: bool,
    ) -> None: ...
    def run(
        self,
        rows: int,
        columns: int,
        signal: NDArray[Any],
        low: NDArray[Any],
        high: NDArray[Any],
        workers: int,
    ) -> None: ...
