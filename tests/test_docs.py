"""Every example in the manual runs, and prints what the page says."""

import importlib
import inspect

import pytest

from tests.examples import PAGES, assert_class_examples, assert_page_examples
from tests.released import MODULES


@pytest.mark.parametrize("page", sorted(PAGES.keys() - {"pytorch.md"}))
def test_examples(page):
    assert_page_examples(page)


def public_classes():
    modules = (importlib.import_module(f"wavecore{name}") for name in MODULES)
    items = (getattr(module, name) for module in modules for name in module.__all__)
    return sorted(set(filter(inspect.isclass, items)), key=repr)


@pytest.mark.parametrize("cls", public_classes())
def test_examples_of_classes(cls):
    assert_class_examples(cls)
