"""The manual as a site, for Sphinx. ``make docs`` builds it.

The pages are plain Markdown, so that they can also be read in a clone. What only the site needs is
added here as it is built: the navigation, the index of the reference, and the pages of docstrings.
"""

import importlib
import pkgutil
import re
import runpy
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

import lithoflow
import lithoflow.science

DOCS = Path(__file__).parent

project = "lithoflow"
copyright = "the lithoflow authors"
release = lithoflow.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 4
napoleon_use_ivar = True
smartquotes = False  # it would turn --direct into a dash
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give each argument's unit, which says more
default_role = "code"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"lithoflow {release}"
html_copy_source = False
html_show_search_summary = False  # a browser cannot fetch excerpts from a folder on disk
html_static_path = ["static"]
html_css_files = ["manual.css"]


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.connect("builder-inited", write_python_pages)
    app.connect("source-read", add_navigation)


def write_python_pages(app: Sphinx) -> None:
    """A page in api/, which git ignores, for each public module."""
    folder = DOCS / "api"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name in public_modules():
        title = name.removeprefix("lithoflow.")
        page = f"{title}\n{'=' * len(title)}\n\n.. automodule:: {name}\n   :members:\n"
        if name == "lithoflow":
            page += "   :exclude-members: science\n"
        (folder / f"{name}.rst").write_text(page, encoding="utf-8")


def public_modules() -> Iterator[str]:
    yield "lithoflow"
    for module in pkgutil.walk_packages(lithoflow.science.__path__, "lithoflow.science."):
        if getattr(importlib.import_module(module.name), "__all__", None):
            yield module.name


def add_navigation(app: Sphinx, page: str, source: list[str]) -> None:
    """Each heading of index.md is a group of the navigation, with the pages that it lists."""
    if page == "index":
        for group in source[0].split("\n## ")[1:]:
            heading = group.partition("\n")[0]
            listed = re.findall(r"^\| \[(.+?)\]\((.+?)\.md\)", group, re.MULTILINE)
            entries = (f"{title} <{path}>" for title, path in listed)
            source[0] += toctree(entries, ":hidden:", f":caption: {heading}")
    elif page == "reference":
        source[0] += "\n" + runpy.run_path(str(DOCS / "generate_reference.py"))["index"]()
        source[0] += toctree(["reference/*"], ":hidden:", ":glob:")
    elif page == "python":
        source[0] += "\n## Modules\n" + toctree(["api/*"], ":glob:", ":maxdepth: 2")


def toctree(entries: Iterable[str], *options: str) -> str:
    return "\n".join(["", "```{toctree}", *options, "", *entries, "```", ""])
