"""A plan as a SciPy operator, on whichever SciPy is installed."""

import numpy as np
import pytest
from scipy.sparse.linalg import lsqr

import wavecore as wc
from tests.support import assert_close, each_copy, noise


@each_copy
def test_the_operator_copies(rng, duplicate):
    operator = wc.Plan((8, 9), float, "db2", 1).as_operator()
    for each in (operator, operator.H, operator.T, operator.H @ operator):
        x = noise(rng, each.shape[1])
        assert np.array_equal(duplicate(each) @ x, each @ x)


def test_the_operator_takes_stacks_of_vectors(rng):
    plan = wc.Plan(20, float, "db2", 2)
    operator, x = plan.as_operator(), noise(rng, (3, 2, 20))
    expected = np.array([[plan.forward(line).data for line in lines] for lines in x])
    assert np.array_equal(operator._matvec(x), expected)  # as SciPy calls it from 1.18 on
    assert np.array_equal(operator @ x[0].T, expected[0].T)
    assert_close(lsqr(operator, expected[0, 0], atol=0, btol=0)[0], x[0, 0], 64)


def test_the_operator_refuses_a_mask():
    operator = wc.Plan(8, float, "haar").as_operator()
    for call in (operator.matvec, operator.rmatvec, operator.dot, operator.H.dot, operator.T.dot):
        call(np.ma.masked_equal(np.arange(8.0), 9))
        with pytest.raises(ValueError, match="masked values"):
            call(np.ma.masked_equal(np.arange(8.0), 3))
