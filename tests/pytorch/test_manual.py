"""The examples of the PyTorch page, and of its classes."""

import inspect

import pytest
import torch

import wavecore.torch as wct
from tests.examples import assert_class_examples, assert_page_examples, tools_and_banks


def test_the_page():
    assert_page_examples("pytorch.md")


@pytest.mark.parametrize("name", [n for n in wct.__all__ if inspect.isclass(getattr(wct, n))])
def test_classes(name):
    assert_class_examples(getattr(wct, name))


def test_the_table_of_banks():
    x = torch.empty(16, 16, device="meta")
    for wavelet, is_taken in tools_and_banks()["PyTorch on other devices, or learned"].items():
        for tool in (wct.Learnable, lambda w: wct.decompose(x, w, 1)):
            if is_taken:
                tool(wavelet)
            else:
                with pytest.raises((TypeError, NotImplementedError)):
                    tool(wavelet)
