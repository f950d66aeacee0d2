# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx's settings; `make html` runs it."""

from typing import Any

project = "cia402"
copyright = "2026, the cia402 project"
html_theme = "alabaster"
html_theme_options = {"page_width": "1140px"}
highlight_language = "none"
smartquotes = False


def link_pages(app: Any, tree: Any) -> None:
    """The pages link to each other's source files, so that they also read well as they are."""
    for node in tree.findall(lambda node: getattr(node, "tagname", "") == "reference"):
        page, dot, suffix = node.get("refuri", "").rpartition(".")
        if suffix != "rst" or "/" in page:
            continue
        if page not in app.env.found_docs:
            raise ValueError(f"{app.env.docname}: there is no page {page}")
        node["refuri"] = page + ".html"


def setup(app: Any) -> None:
    app.connect("doctree-read", link_pages)
