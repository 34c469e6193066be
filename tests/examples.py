"""Running the examples of the manual, and of classes."""

import doctest
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = {
    page.name: page
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    if "```pycon" in page.read_text("utf-8")
}
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def assert_page_examples(name):
    examples = "\n".join(
        re.findall(r"```pycon\n(.*?)```", PAGES[name].read_text("utf-8"), re.DOTALL)
    )
    test = doctest.DocTestParser().get_doctest(examples, {}, name, str(PAGES[name]), 0)
    result = doctest.DocTestRunner(optionflags=FLAGS).run(test)
    assert result.attempted > 0
    assert result.failed == 0


def tools_and_banks():
    """For each tool in the manual's table, whether it takes each wavelet."""
    table = (ROOT / "docs/choosing.md").read_text("utf-8").partition("| tool |")[2]
    heading, _, *rows = table.splitlines()
    wavelets, cells = re.findall("`(.+?)`", heading), (row.split("|")[1:-1] for row in rows)
    return {
        tool.strip(): {name: "yes" in mark for name, mark in zip(wavelets, marks, strict=True)}
        for tool, *marks in cells
    }


def assert_class_examples(cls):
    """pytest overlooks these, since they give the package that exports them as their module."""
    runner = doctest.DocTestRunner(optionflags=FLAGS)
    for test in doctest.DocTestFinder().find(cls, module=False):
        assert runner.run(test).failed == 0
