from pathlib import Path

import numpy as np
import pytest
import pywt

import wavecore as wc
from wavecore.catalog import table

PYWT_NAMES = [name for name in pywt.wavelist(kind="discrete") if name != "dmey"]


@pytest.mark.parametrize("name", PYWT_NAMES)
def test_names_mean_what_they_do_in_pywavelets(name):
    has_few_digits = name.startswith("sym") or name[4:] in ("4.4", "5.5", "6.8")
    difference = np.subtract(wc.wavelet(name).filter_bank, pywt.Wavelet(name).filter_bank)
    assert np.abs(difference).max() <= (2e-11 if has_few_digits else 3e-16)
    assert wc.wavelet(name).name == name
    assert name in wc.wavelist()


def test_table_is_what_the_designs_give():
    designed, stored = (
        {line.split()[0]: line.split()[1:] for line in text.splitlines()}
        for text in (table.generate(), Path(table.PATH).read_text())
    )
    # These are optimised in doubles, so the last bits depend on the BLAS. A search by values alone
    # finds a minimum to half of the digits at best.
    searched = dict.fromkeys(wc.wavelist("qxgain") + wc.wavelist("qshift"), 1e-4)
    for name, tolerance in (dict.fromkeys(wc.wavelist("qx"), 1e-13) | searched).items():
        new, old = (
            np.frombuffer(bytes.fromhex("".join(t.pop(name)[1:]))) for t in (designed, stored)
        )
        assert np.abs(new - old).max() < tolerance
    assert designed == stored


def test_names_ignore_case_and_outer_spaces():
    assert wc.wavelet("  Bior4.4\n") is wc.wavelet("bior4.4")
    assert wc.wavelist(" COIF ") == pywt.wavelist("coif")


def test_orders_beyond_the_table_are_designed():
    assert wc.wavelet("sym24") == wc.design.symlet(24)
    assert wc.wavelet("bior4.6") == wc.design.spline_biorthogonal(4, 6)
    assert np.array_equal(wc.wavelet("rbio4.6").rec_lo, wc.wavelet("bior4.6").dec_lo[::-1])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("harr", "Did you mean 'haar'"),
        ("bior44", "'bior4.4'"),
        ("db", "unknown"),
        ("", "unknown"),
        ("db4.4", "unknown"),
        ("db" + "9" * 5000, "unknown"),
        ("db101", "from 1 to 100"),
        ("bior2.3", "even sum"),
    ],
    ids=lambda value: value[:12],
)
def test_unknown_names_get_help(name, message):
    with pytest.raises(ValueError, match=message):
        wc.wavelet(name)


def test_unknown_family_lists_the_families():
    with pytest.raises(ValueError, match="haar, db, sym"):
        wc.wavelist("daubechies")
