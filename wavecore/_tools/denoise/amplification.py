"""Warning of a bank, mode and depth that amplify noise or error, as measured on white noise."""

import math

import numpy as np

from ..._caches import cached
from ..._checks import Array, warn
from ...banks.given import as_bank
from .gains import noise_gains
from .recipe import Recipe, default_wavelet
from .shrinkage import denoised

_MOST_ERROR = 3  # in power; past it, little or nothing is gained on a photograph
_MOST_LEFT = 0.01  # of the noise's power, beyond what mirrored ends leave
_SUSPECT_ERROR, _SUSPECT_NOISE = 2, 2  # in power, on the small model
_MODEL_SIDES = {1: 256, 2: 128, 3: 32, 4: 16}  # by the number of axes
_SMALLEST_MODEL = 4  # samples a side, of a model of more axes and of any model's approximation
_FEWEST_DRAWS = 1 << 14


def _probe(lengths: tuple[int, ...], draws: int = _FEWEST_DRAWS) -> Array:
    items = math.ceil(draws / math.prod(lengths))
    return np.random.default_rng(0).standard_normal((items, *lengths))


def _power(array: Array) -> float:
    return float(np.mean(np.abs(array) ** 2))


@cached()
def _amplification(recipe: Recipe, lengths: tuple[int, ...]) -> tuple[float, float]:
    """Two ratios of powers, which are about 1 for an orthogonal transform.

    The first is of the error in the result when every detail is off by as much as its noise. The
    second is of the noise in the worst level, ends included, to what its thresholds allow for;
    mirrored ends count as 1, since no others would be advised.
    """
    probe = _probe(lengths)
    c = recipe.split(probe)
    weights = c.plan.inverse_adjoint(probe, workers=recipe.workers)
    error, noise = 0.0, 0.0
    for level, gains in noise_gains(c.plan).items():
        energies = [_power(band) * band.size for band in weights.details[level]]
        powers = [_power(band) for band in c.details[level]]
        error += float(gains**2 @ energies)
        noise = max(noise, float(np.mean(powers / gains**2)))
    # Averaging over shifts leaves an orthogonal wavelet only this part of such errors.
    share = 1 / (2 ** len(lengths) + 1) if recipe.stationary else 1
    return error / (share * probe.size), 1 if c.plan.mode == "symmetric" else noise


@cached()
def _noise_left(recipe: Recipe, lengths: tuple[int, ...]) -> float:
    """The part of the power of pure noise that survives denoising."""
    probe = _probe(lengths, 4 * _FEWEST_DRAWS)
    return _power(denoised(probe, np.ones(len(probe)), recipe))


def _is_suspect(recipe: Recipe, lengths: tuple[int, ...]) -> bool:
    """Try a small model, which serves every shape, so that a sound transform costs nothing."""
    model = (_MODEL_SIDES.get(len(lengths), _SMALLEST_MODEL),) * len(lengths)
    if math.prod(model) > max(math.prod(lengths), 4 * _FEWEST_DRAWS):
        return True
    level = min(recipe.level_for(lengths), recipe.depth(model, _SMALLEST_MODEL))
    try:
        error, noise = _amplification(recipe._replace(level=level), model)
    except ValueError:  # the model is too short for these filters
        return True
    return error > _SUSPECT_ERROR or noise > _SUSPECT_NOISE


def _times(power: float) -> str:
    """The ratio of deviations, to two figures."""
    rounded = float(f"{math.sqrt(power):.2g}")
    return f"about {rounded:g} times"


def warn_of_amplification(recipe: Recipe, lengths: tuple[int, ...]) -> None:
    """Warn if `recipe`, which can run on items of these `lengths`, does harm."""
    level = recipe.level_for(lengths)
    recipe = recipe._replace(level=level)
    if level == 0 or not _is_suspect(recipe, lengths):
        return
    with np.errstate(over="ignore", invalid="ignore"):
        error, noise = _amplification(recipe, lengths)
    mode = "its default mode" if recipe.mode is None else f"mode {recipe.mode!r}"
    subject = f"wavelet {recipe.bank.name or recipe.bank!r} in {mode} at level {level}"
    sound = default_wavelet(recipe.stationary, len(lengths))
    if not error <= _MOST_ERROR:
        warn(
            f"{subject} amplifies the error of shrinking {_times(error)}, so the result may be "
            f"worse than x; use wavelet={sound!r} with mode='symmetric'"
        )
    elif noise > _SUSPECT_NOISE:
        fix, mirrored = "mode='symmetric'", recipe._replace(mode="symmetric")
        try:
            least = _noise_left(mirrored, lengths)
        except ValueError:  # the bank has no such mode
            fix = f"wavelet={sound!r} with {fix}"
            least = _noise_left(mirrored._replace(bank=as_bank(sound)), lengths)
        if (left := _noise_left(recipe, lengths)) > least + _MOST_LEFT:
            warn(
                f"{subject} amplifies the noise in a band {_times(noise)} by how it extends the "
                f"ends, which leaves {_times(left / least)} as much of it in the result; use {fix}"
            )
