"""Sphinx settings: ``make docs``."""

import re

from sphinx.ext.autodoc.mock import _MockObject

import wavecore

project, release = "wavecore", wavecore.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc", "sphinx_gallery.gen_gallery"]
html_theme, html_show_copyright = "furo", False
myst_heading_anchors = 3
default_role = "py:obj"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False
autodoc_mock_imports = ["torch"]  # which is large
_MockObject.__or__ = _MockObject.__ror__ = lambda self, other: self  # as in `Tensor | None`

exclude_patterns = ["gallery"]
sphinx_gallery_conf = {
    "examples_dirs": "gallery",
    "gallery_dirs": "_gallery",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "abort_on_example_error": True,
    "run_stale_examples": True,
}


def _link_to_pages(app, name, source):
    """In the repository a link to the gallery leads to a script, and here to that script's page."""
    source[0] = re.sub(r"\]\(gallery/(\S+)\.py\)", r"](_gallery/\1.rst)", source[0])


def setup(app):
    """Sphinx calls this."""
    app.connect("source-read", _link_to_pages)
