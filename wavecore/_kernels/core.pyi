from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

MAX_AXES: int
MAX_DIMENSIONS: int
MAX_LEVELS: int
MAX_WORKERS: int
MAX_CHANNELS: int
MBAND_STRETCH_SPANS: int
QUINCUNX_MAX_STEPS: int
LIFTING_MAX_STEPS: int
IN_PLACE_HALOS: int
ALLPASS_MAX_ORDER: int
DUAL_TREE_MAX_AXES: int
ADAPT_MAX_AXES: int
SHIFTS_MAX_AXES: int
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

def current_isa() -> str: ...
def use_isa(name: str) -> None: ...
def forget_plans() -> None: ...

_Result = TypeVar("_Result")

class Memo(Generic[_Result]):
    def __init__(self, function: Callable[..., _Result], frozen: tuple[type, ...]) -> None: ...
    def __call__(self, *arguments: object) -> _Result: ...

def stationary_stage(
    taps: NDArray[np.float64],
    offset: int,
    spacing: int,
    length: int,
    merges: bool,
    sample_type: str,
    shifts: tuple[int, ...] = ...,
    extension: str = ...,
) -> Stage: ...
def lifting_stage(
    steps: list[tuple[int, int, int, NDArray[np.float64]]],
    scale: tuple[float, float],
    length: int,
    wraps: bool,
    merges: bool,
    sample_type: str,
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
) -> Stage: ...
def allpass_stage(
    reflections: NDArray[np.float64],
    warm_up: int,
    closure: NDArray[np.float64] | None,
    length: int,
    repeats: bool,
    merges: bool,
    sample_type: str,
) -> Stage: ...
def empty(shape: tuple[int, ...], dtype: np.dtype[Any], /) -> NDArray[Any]: ...
def release_memory() -> None: ...
def extremes(array: NDArray[Any]) -> tuple[int, int]: ...
def copy(target: NDArray[Any], source: NDArray[Any]) -> bool: ...
def extension_terms(
    extension: str, positions: NDArray[np.intp], length: int, block: int
) -> tuple[NDArray[np.intp], NDArray[np.float64]]: ...
def plain_filters(given: object, most: int, /) -> NDArray[np.float64] | None: ...
def mirrored_filters(dec_lo: ArrayLike, rec_lo: ArrayLike, /) -> NDArray[np.float64]: ...
def fir_error(filters: NDArray[np.float64], /) -> float: ...
def fir_conditioning(filters: NDArray[np.float64], /) -> float: ...
def shrink(
    source: NDArray[Any],
    target: NDArray[Any],
    thresholds: ArrayLike,
    rule: str,
    ratio: float,
) -> None: ...
def shrink_each(
    source: NDArray[Any],
    target: NDArray[Any],
    thresholds: NDArray[Any],
    rule: str,
    ratio: float,
) -> None: ...
def average_shifts(
    bands: list[NDArray[Any]], taps: NDArray[np.float64], spacing: int, workers: int, /
) -> NDArray[Any]: ...
def iterated(
    low: NDArray[np.float64], high: NDArray[np.float64], level: int, size: int, sign: float, /
) -> list[NDArray[np.float64]]: ...
def adapt(
    band: NDArray[Any],
    guide: NDArray[Any],
    noises: NDArray[np.float64],
    places: list[NDArray[np.intp]] | None,
    radii: tuple[int, int],
    weights: NDArray[np.float64],
    share: float = 0,
    floor: float = 1,
) -> None: ...
def costs(nodes: NDArray[Any], cost: str, unit: float, energy: float, /) -> NDArray[np.float64]: ...
def refine(
    mask: NDArray[np.float64], spacing: int, coarse: NDArray[np.float64], fine: NDArray[np.float64]
) -> None: ...

_Convert: TypeAlias = Callable[[NDArray[Any], np.dtype[Any]], NDArray[Any]]

class Rule:
    channels: int
    shortest: int
    step: int
    reach: int
    extras: list[int]
    def __init__(
        self,
        extras: tuple[int, int],
        reach: int,
        model: int = 0,
        *,
        adjoint_model: int | None = None,
        channels: int = 2,
        shortest: int = 1,
        undecimated: bool = False,
        has_history: bool = False,
    ) -> None: ...
    def band_lengths(self, length: int, /) -> tuple[int, ...]: ...
    def model_length(self, length: int, /) -> int: ...
    def stage(
        self, length: int, direction: int, sample_type: str, finer: Sequence[int] = ()
    ) -> Stage: ...

class FirRule(Rule):
    filters: NDArray[np.float64]
    offset: int
    extensions: tuple[str, str]
    unfolds: bool
    reverses: bool
    def make_stage(
        self, length: int, merges: bool, dual: bool, sample_type: str, finer: tuple[bool, ...]
    ) -> Stage: ...

class Table(dict[Any, Any]): ...

def keep(table: Table, key: object, value: object, size: int, /) -> None: ...

class Setting:
    axes: tuple[int, ...]
    rules: tuple[Any, ...]
    order: tuple[int, ...] | None
    def __init__(
        self, axes: tuple[int, ...], rules: tuple[Rule, ...], sample_type: np.dtype[Any], /
    ) -> None: ...
    def for_signal(self, signal: NDArray[Any], level: int | None, /) -> Multilevel: ...
    def for_band(self, band: NDArray[Any], depth: int, level: int, /) -> Multilevel | None: ...

class Multilevel:
    level: int
    useful: int
    deepest: int
    narrowest: int
    is_heavy: bool
    size: int
    def __init__(
        self,
        shape: tuple[int, ...],
        axes: tuple[int, ...],
        rules: tuple[Rule, ...],
        dtype: np.dtype[Any],
        level: int | None,
        is_dual: bool = False,
        finer: tuple[Sequence[int], ...] | None = None,
        /,
    ) -> None: ...
    def band(self, level: int, number: int, /) -> tuple[int, int, tuple[int, ...]]: ...
    def fill(
        self, direction: int, source: NDArray[Any], target: NDArray[Any], workers: int, /
    ) -> bool: ...
    def fill_measuring(
        self, direction: int, source: NDArray[Any], target: NDArray[Any], workers: int, /
    ) -> tuple[int, int] | None: ...
    def attempt(
        self, direction: int, source: Any, target: Any, workers: int, /
    ) -> NDArray[Any] | None: ...
    def split(self, signal: NDArray[Any], convert: _Convert, workers: int, /) -> list[Any]: ...
    def merge(
        self, bands: list[Any], convert: _Convert, workers: int, /
    ) -> NDArray[Any] | None: ...
    def merge_apart(self, direction: int, bands: list[Any], workers: int, /) -> NDArray[Any]: ...

def overwrite(
    signal: NDArray[Any], split: Multilevel, merge: Multilevel, workers: int, /
) -> None: ...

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

class QuincunxStencils:
    def __init__(
        self,
        stencils: list[tuple[int, int, bytes]],
        scale: tuple[float, float],
        dtype: np.dtype[Any],
        *,
        merges: bool,
        wraps: bool,
        repeats: bool,
        lifts: bool,
        transposes: bool,
    ) -> None: ...

class QuincunxMultilevel:
    def __init__(
        self,
        stencils: QuincunxStencils,
        dtype: np.dtype[Any],
        shape: tuple[int, ...],
        axes: tuple[int, ...],
        starts: list[int],
        size: int,
        /,
    ) -> None: ...
    def fill(self, source: NDArray[Any], target: NDArray[Any], workers: int, /) -> bool: ...
    def merge_apart(self, bands: list[Any], workers: int, /) -> NDArray[Any]: ...

class AllpassQuincunxLevel:
    def __init__(
        self,
        reflections: NDArray[np.float64],
        warm_up: int,
        dtype: np.dtype[Any],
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
    ) -> bool: ...

RATE_STEP: int
MAX_DEPTH: int
LEAST_BLOCK: int
MAX_RATE_TAPS: int

class Bandpass:
    nbytes: int
    def __init__(
        self,
        gains: NDArray[Any],
        used: NDArray[np.intp],
        size: int,
        reach: int,
        dtype: np.dtype[Any],
        depth: int = 0,
        taps: NDArray[np.float64] | None = None,
        /,
    ) -> None: ...
    def run(
        self,
        signal: NDArray[Any],
        first_sample: int,
        output: NDArray[Any],
        first_output: int,
        places: NDArray[np.intp],
        form: str,
        step: int,
        unit: float,
        workers: int,
        /,
    ) -> None: ...

def squeeze(
    source: NDArray[Any],
    order: NDArray[np.intp],
    borders: NDArray[np.float64],
    weights: NDArray[np.float64],
    workers: int,
    /,
) -> NDArray[Any]: ...
def best_path(scores: NDArray[np.float32], tolls: NDArray[np.float64], /) -> NDArray[np.intp]: ...

class Branch:
    parent: Any
    data: Any
    wavelet: Any
    mode: Any
    axes: Any
    level: int
    path: str
    _maxlevel: int | None
    _shape: tuple[int, ...] | None
    @property
    def _children(self) -> dict[str, Any]: ...
    @property
    def has_any_subnode(self) -> bool: ...

_Branch = TypeVar("_Branch", bound=Branch)

def are_alike(nodes: list[_Branch], /) -> bool: ...
def stacked(arrays: list[Any], most: int, /) -> NDArray[Any] | None: ...
def leaf_data(nodes: list[_Branch], /) -> list[Any] | None: ...
def sprout(nodes: list[_Branch], bands: list[Any], model: _Branch, /) -> list[_Branch]: ...
def subnode_data(nodes: list[_Branch], /) -> tuple[list[Any], dict[int, _Branch]]: ...

C_API: object
C_RUN: int
C_EXPLAIN: int

class Loan:
    address: int
    def __init__(
        self,
        natives: list[Any],
        dtype: np.dtype[Any],
        shape: tuple[int, ...],
        levels: int,
        bands: list[tuple[int, int, int, tuple[int, ...], bool]],
        limit: int,
        /,
    ) -> None: ...
