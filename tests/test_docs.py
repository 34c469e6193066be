"""Every example in the manual runs, and prints what the page says."""

import doctest
import importlib
import inspect
import re
from pathlib import Path

import pytest

from tests.released import MODULES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```pycon" in page.read_text()], ids=lambda page: page.name
)
def test_examples(page):
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text(), re.DOTALL))
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(
        test
    )
    assert result.attempted > 0
    assert result.failed == 0


def public_classes():
    modules = (importlib.import_module(f"wavecore{name}") for name in MODULES)
    items = (getattr(module, name) for module in modules for name in module.__all__)
    return sorted(set(filter(inspect.isclass, items)), key=repr)


@pytest.mark.parametrize("cls", public_classes())
def test_examples_of_classes(cls):
    """pytest overlooks these, since they give the package that exports them as their module."""
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for test in doctest.DocTestFinder().find(cls, module=False):
        assert runner.run(test).failed == 0
