"""The continuous transform against its definition, closed forms and other libraries."""

import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import wavecore as wc
from tests.reference import continuous as reference
from tests.support import DTYPES, each_copy, noise, remembered
from wavecore.continuous import Bump, GaussianDerivative, Morlet, Morse, Paul, Plan, Spectrum

MODES = ["symmetric", "reflect", "periodic", "zero"]
NAMES = list(reference.WAVELETS)
CLEAR = {"morse": 0.2, "morlet": 0.18, "paul": 0.035, "bump": 0.4, "mexican_hat": 0.07}
each_name = pytest.mark.parametrize("name", NAMES)
each_mode = pytest.mark.parametrize("mode", MODES)


def tolerance(dtype):
    return 2e-6 if np.dtype(dtype).char in "fF" else 1e-12


def assert_rows_close(actual, expected, dtype):
    errors = np.abs(actual - expected).max(axis=-1)
    assert (errors <= tolerance(dtype) * np.abs(expected).max(axis=-1)).all()


@each_name
@pytest.mark.parametrize(
    ("dtype", "mode"), [*zip(DTYPES, MODES[:3] * 2, strict=False), ("float64", "symmetric")]
)
def test_rows_equal_the_definition(isa, name, dtype, mode):
    x = noise(np.random.default_rng(0), 9001, dtype)
    frequencies = np.geomspace(CLEAR[name], 0.001, 9)
    s = wc.cwt(x, name, frequencies, mode=mode)
    assert s.data.real.dtype == x.real.dtype
    assert_rows_close(s.data, remembered(reference.cwt, x, name, frequencies, mode), dtype)


@each_name
@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_mode_zero_equals_the_definition(rng, name, dtype):
    x, frequencies = noise(rng, 1500, dtype), np.geomspace(CLEAR[name], 0.004, 3)
    x -= x.mean()  # or the length of the reference would show, through Morlet's step at zero
    actual, expected = (
        wc.cwt(x, name, frequencies, mode="zero"),
        reference.cwt(x, name, frequencies, "zero"),
    )
    assert_rows_close(actual.data, expected, dtype)


@each_mode
@pytest.mark.parametrize("name", ["morse", "mexican_hat"])
def test_any_length_and_wavelets_longer_than_the_signal(rng, name, mode):
    for length in (1, 2, 3, 7, 8, 9, 63, 257, 1000):
        x, frequencies = noise(rng, length), [0.06, 0.011, 0.0011]
        expected = reference.cwt(x, name, frequencies, mode, 1 << 16)
        assert np.abs(wc.cwt(x, name, frequencies, mode=mode).data - expected).max() < 1e-12


def test_an_impulse_gives_the_wavelet_itself_at_any_scale():
    x, frequencies = np.eye(1, 301, 100)[0], np.geomspace(0.05, 1e-9, 12)
    s = wc.cwt(x, "mexican_hat", frequencies, mode="zero")
    t = (np.arange(301) - 100) / s.scales[:, None]
    height = math.e / (2 * math.sqrt(2 * math.pi) * s.scales[:, None])
    assert_rows_close(s.data, height * (1 - t**2) * np.exp(-(t**2) / 2), float)


@each_name
@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_a_unit_cosine_gives_a_unit_and_its_own_phase(name, dtype):
    for frequency in (0.45, 0.4, 0.3, 0.11, 0.02, 0.001):
        angles = 2 * np.pi * (np.arange(4000) * round(frequency * 4000) % 4000) / 4000 + 0.7
        [row] = wc.cwt(np.cos(angles).astype(dtype), name, [frequency], mode="periodic").data
        assert_rows_close(
            row, np.cos(angles) if name == "mexican_hat" else np.exp(1j * angles), dtype
        )


@each_name
@pytest.mark.parametrize("length", [33, 100, 1023])
def test_an_impulse_peaks_at_its_own_sample(name, length):
    for mode in ("zero", "periodic"):
        s = wc.cwt(np.eye(1, length, length // 3)[0], name, mode=mode, output="magnitude")
        felt = np.ptp(s.data, axis=1) > 1e-9  # a period may leave a narrow row only one frequency
        assert (s.data.argmax(axis=1) == length // 3)[felt].all()
        assert felt.mean() > 0.9


@each_name
def test_rows_near_nyquist_do_not_depend_on_the_length(name):
    def response(length):
        x = np.eye(1, length, 150)[0]
        return wc.cwt(x - np.roll(x, 1), name, [0.49, 0.4, 0.3], mode="zero").data[:, :300]

    assert np.abs(response(300) - response(7001)).max() < 1e-12


@each_name
def test_l2_gives_each_filter_unit_energy(name):
    s = wc.cwt(np.eye(1, 1 << 17)[0], name, [0.49, 0.3, 0.1, 0.01], mode="periodic", norm="l2")
    assert np.abs(s.power.sum(axis=1) - 1).max() < 1e-11


@pytest.mark.parametrize(
    ("wavelet", "factor"),
    [
        ("morlet", 4 * np.pi / (6 + 38**0.5)),
        ("paul", 4 * np.pi / 9),
        ("mexican_hat", 2 * np.pi / 2.5**0.5),
    ],
)
def test_l2_has_the_fourier_periods_of_torrence_and_compo(wavelet, factor):
    s = wc.cwt(np.zeros(9), wavelet, [5], fs=100, norm="l2")
    assert 20 / s.scales[0] == pytest.approx(factor, 1e-14)


@each_name
@pytest.mark.parametrize("norm", ["l1", "l2"])
def test_a_cosine_answers_most_at_its_own_frequency(name, norm):
    x, frequencies = np.cos(np.pi / 50 * np.arange(2000)), 0.01 * np.array([0.9999, 1, 1.0001])
    assert wc.cwt(x, name, frequencies, mode="periodic", norm=norm).power.mean(axis=1).argmax() == 1


def test_morse_has_its_published_constants():
    omega, step = np.linspace(1e-9, 6, 6001, retstep=True)
    values = Morse().spectrum(omega)
    assert Morse().spectrum(1.8820720578) == pytest.approx(2, 1e-15)
    assert (values / omega).sum() * step == pytest.approx(0.6553434150, 1e-9)
    assert (values**2).sum() * step / (2 * np.pi) == pytest.approx(0.2735873923, 1e-9)


@pytest.mark.parametrize(
    ("name", "theirs"), [("morlet", "morlet"), ("paul", "paul"), ("mexican_hat", "dog")]
)
def test_agrees_with_pycwt(rng, name, theirs):
    pycwt = pytest.importorskip("pycwt")
    x, frequencies = noise(rng, 1024), np.geomspace(CLEAR[name], 0.01, 5)
    s = wc.cwt(x, name, frequencies, mode="periodic", norm="l2")
    with np.errstate(all="ignore"):  # its Paul overflows below zero
        rows, scales, *_ = pycwt.cwt(x, 1, wavelet=theirs, freqs=frequencies)
    assert np.allclose(s.scales, scales, 1e-14, 0)
    assert np.abs(s.data[: len(rows)] - rows).max() < 1e-7  # its Morlet has no step at zero


def test_agrees_with_ssqueezepy(rng):
    ssqueezepy = pytest.importorskip("ssqueezepy")
    x = noise(rng, 1024)
    s = wc.cwt(x, Morse(3, 60), 0.2 * 2 ** (-np.arange(32) / 8), mode="periodic")
    wavelet = "gmw", {"gamma": 3, "beta": 60, "dtype": "float64"}
    assert (
        np.abs(s.data - ssqueezepy.cwt(x, wavelet, s.scales.copy(), padtype=None)[0]).max() < 1e-12
    )


@pytest.mark.parametrize("name", ["morse", "morlet", "mexican_hat", "bump"])
@pytest.mark.parametrize("dtype", ["float32", "complex128"])
def test_outputs_and_steps_are_those_of_the_whole(isa, rng, name, dtype):
    x, frequencies = noise(rng, (2, 5003), dtype), [0.002, 0.3, 0.01, 0.0005, 0.01]
    whole = wc.cwt(x, name, frequencies).data
    for step in (1, 2, 7, 8, 9, 256, 4000, 9999):
        for output, expected in [
            ("complex", whole),
            ("magnitude", abs(whole)),
            ("power", abs(whole) ** 2),
        ]:
            s = wc.cwt(x, name, frequencies, output=output, step=step)
            assert s.data.dtype == expected.dtype
            assert (
                np.abs(s.data - expected[..., ::step]).max()
                < tolerance(dtype) * abs(expected).max()
            )
            assert np.array_equal(s.times, np.arange(0, 5003, step))


@pytest.mark.parametrize("mode", ["reflect", "zero"])
def test_a_long_record_goes_through_in_little_memory(mode):
    x = np.random.default_rng(0).integers(-99, 99, 6_000_001, np.int16)
    frequencies = [0.1, 0.005, 0.0001, 2e-6]
    tracemalloc.start()
    s = wc.cwt(x, "morse", frequencies, mode=mode, step=1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * x.nbytes
    for part in (slice(0, 700_000), slice(2_000_000, 2_700_000)):
        expected = wc.cwt(x[part], "morse", frequencies[:3], mode=mode).data[:, ::1000]
        assert_rows_close(s.data[:3, part.start // 1000 :][:, 150:550], expected[:, 150:550], float)


@pytest.mark.parametrize("scale", [1e-25, 1e25])
def test_magnitudes_survive_extreme_units(rng, scale):
    x = noise(rng, 500, "float32")
    scaled = wc.cwt(x * np.float32(scale), output="magnitude").data
    assert np.abs(scaled / np.float32(scale) - wc.cwt(x, output="magnitude").data).max() < 2e-6


def test_an_offset_costs_no_digits(rng):
    x = rng.integers(-99, 99, 3000).astype(np.float32)
    assert_rows_close(wc.cwt(x + 1e6).data, wc.cwt(x.astype(float)).data, "float32")


@pytest.mark.parametrize("name", ["morse", "morlet"])
def test_batches_axes_threads_and_types_change_nothing(rng, name):
    x = rng.integers(0, 255, (2, 9000, 3), np.uint8)[:, ::-1]
    s = wc.cwt(x, name, [0.2, 0.02, 0.002] * 8, axis=1)
    assert s.data.shape == (2, 3, 24, 9000)
    assert np.array_equal(s.data, wc.cwt(x, name, s.frequencies, axis=-2, workers=3).data)
    assert_rows_close(s.data[1, 2], wc.cwt(x[1, :, 2].tolist(), name, s.frequencies).data, float)
    with ThreadPoolExecutor(3) as pool:
        for other in pool.map(lambda _: wc.cwt(x, name, s.frequencies, axis=1), range(3)):
            assert np.array_equal(s.data, other.data)


def test_units_and_the_cone():
    s = wc.cwt(np.zeros(1000), "morlet", fs=200, voices=4)
    assert s.frequencies[0] == 90
    assert np.allclose(s.frequencies[:-4] / s.frequencies[4:], 2)
    assert np.allclose(s.scales, 6 / (2 * np.pi) * 200 / s.frequencies)
    assert s.times[-1] == 999 / 200
    assert np.array_equal(s.cone.sum(axis=1), 2 * np.ceil(2**0.5 * s.scales))
    assert np.array_equal(s.cone, s.cone[:, ::-1])
    assert 0.4 < s.cone[-1].mean() <= 0.5


@pytest.mark.parametrize("wavelet", [Morse(), Morse(2, 5), Bump(), Paul(8)])
def test_the_cone_is_where_an_impulse_has_lost_e_squared(wavelet):
    s = wc.cwt(np.eye(1, 20000)[0], wavelet, [0.002], mode="zero")
    assert abs(s.cone[0].argmin() - (s.power[0] > s.power[0, 0] / math.e**2).argmin()) <= 2


def test_out_is_overwritten_in_any_layout(rng):
    x, y = noise(rng, (2, 300))
    s, expected = wc.cwt(x), wc.cwt(y)
    data = s.data
    assert wc.cwt(y, out=s) is s
    assert s.data is data
    assert np.array_equal(data, expected.data)
    assert np.allclose(wc.icwt(s), y, 0, 1e-14)
    out = np.zeros_like(data, order="F")
    assert wc.cwt(y, out=out).data is out
    assert np.array_equal(out, expected.data)


def test_a_spectrum_of_ones_own(rng):
    x, frequencies = noise(rng, 2000), [0.05, 0.003]
    for function, same in [
        (lambda w: 7 * w**20 * np.exp(-(w**3)) * (w > 0), "morse"),
        (lambda w: w**2 * np.exp(-(w**2) / 2), "mexican_hat"),
        (lambda w: -1j * w * np.exp(-(w**2) / 2), GaussianDerivative(1)),
        (Spectrum(lambda w: w**100 * np.exp(-w)), Paul(100)),
    ]:
        s, expected = wc.cwt(x, function, frequencies), wc.cwt(x, same, frequencies)
        assert s.data.dtype == expected.data.dtype
        assert np.abs(s.data - expected.data).max() < 1e-11


def test_a_spectrum_with_steps(rng):
    x = noise(rng, 500)
    s = wc.cwt(x, lambda w: (w > 1) & (w < 2), [0.1], mode="periodic")
    omega = 2 * np.pi * np.fft.fftfreq(500) * s.scales[0]
    assert_rows_close(s.data[0], np.fft.ifft(2 * np.fft.fft(x) * (abs(omega - 1.5) < 0.5)), float)


@each_mode
@pytest.mark.parametrize("wavelet", [*NAMES, GaussianDerivative(1)])
@pytest.mark.parametrize(("dtype", "step"), [("float64", 1), ("complex128", 3), ("float32", 1)])
def test_the_adjoint_is_exact(rng, wavelet, dtype, step, mode):
    plan = Plan(
        (301, 2), dtype, wavelet, [0.47, 0.1, 0.01], axis=0, mode=mode, step=step, norm="l2"
    )
    x = noise(rng, plan.shape, dtype)
    s = plan.forward(x)
    rows = noise(rng, s.data.shape, s.data.dtype)
    back = plan.adjoint(rows)
    left, right = np.vdot(s.data, rows), np.vdot(x, back)
    assert back.dtype == dtype
    scale = np.linalg.norm(s.data) * np.linalg.norm(rows)
    assert abs((left if x.dtype.kind == "c" else left.real) - right) < tolerance(dtype) / 10 * scale


@each_copy
def test_plans_and_wavelets_copy(rng, duplicate):
    plan, x = Plan(99, "float32", Bump(4, 1), fs=3, output="power"), noise(rng, 99)
    assert np.array_equal(duplicate(plan).forward(x).data, plan.forward(x).data)
    for wavelet in (Morse(2, 9), Morlet(7), Paul(3), Bump(), GaussianDerivative(3)):
        assert duplicate(wavelet) == wavelet
        with pytest.raises(AttributeError):
            wavelet.analytic = None


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"frequencies": [0.5]}, ValueError, "below the Nyquist"),
        ({"frequencies": [1, 60], "fs": 100}, ValueError, "fs / 2 = 50, got 60"),
        ({"frequencies": [0.1, 0]}, ValueError, "must be positive"),
        ({"frequencies": [-0.1]}, ValueError, "must be positive"),
        ({"frequencies": np.array([np.nan])}, ValueError, "frequencies must be"),
        ({"frequencies": []}, ValueError, "1 to 16384 frequencies"),
        ({"frequencies": [[0.1]]}, ValueError, "list of numbers"),
        ({"x": [1, np.nan]}, ValueError, "x must be finite"),
        ({"x": [np.inf, -np.inf]}, ValueError, "x must be finite"),
        ({"x": np.ma.masked_equal([1, 2], 1)}, ValueError, "masked"),
        ({"x": np.float32([1, 9.97e36])}, OverflowError, "fill values"),
        ({"x": []}, ValueError, "no empty one"),
        ({"x": ["a"]}, TypeError, "x must hold numbers"),
        ({"x": np.broadcast_to(0.0, 1 << 38)}, MemoryError, "use a step"),
        ({"wavelet": "db4"}, ValueError, "'morse', 'morlet'"),
        ({"wavelet": Morse}, TypeError, r"pass Morse\(\)"),
        ({"wavelet": lambda w: np.exp(-w * w)}, ValueError, "no mean"),
        ({"wavelet": lambda w: np.exp(-((w - 2) ** 2))}, ValueError, "must vanish"),
        ({"wavelet": lambda w: 1}, TypeError, "an array"),
        ({"mode": "smooth"}, ValueError, "mode must be"),
        ({"mode": ["zero"]}, ValueError, "mode must be"),
        ({"norm": "l3"}, ValueError, "norm must be"),
        ({"output": "phase"}, ValueError, "output must be"),
        ({"step": 0}, ValueError, "step must be"),
        ({"step": True}, TypeError, "step must be"),
        ({"voices": 0}, ValueError, "voices must be"),
        ({"fs": 0}, ValueError, "fs must be"),
        ({"axis": 1}, np.exceptions.AxisError, "axis 1"),
        ({"out": np.zeros(3)}, ValueError, "out must have shape"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        wc.cwt(**{"x": np.ones(64)} | arguments)


def test_a_morlet_that_would_leak_is_refused():
    with pytest.raises(ValueError, match="omega must be from 5"):
        Morlet(2)


def test_channels_in_the_last_axis_are_pointed_out():
    with pytest.warns(UserWarning, match="pass axis=0, or else axis=1"):
        wc.cwt(np.ones((100, 2)))
    assert wc.cwt(np.ones((100, 2)), axis=1).data.shape[-1] == 2
