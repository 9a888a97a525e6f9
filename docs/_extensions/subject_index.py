"""Put the phrases of ``subjects.toml`` into the manual's index and its search.

Sphinx's search ranks a main index entry above every match in a heading or in the text. The entries stand in one file,
not in ``index`` directives, so that the pages stay readable as plain Markdown.
"""

import tomllib
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.util.logging import getLogger

SUBJECTS = Path(__file__).parents[1] / "subjects.toml"


def subjects():
    """For each page, the phrases of each section. The section ``top`` is the page itself."""
    return tomllib.loads(SUBJECTS.read_text("utf-8"))


def add_entries(app, doctree):
    app.env.note_dependency(SUBJECTS)
    sections = {section.get("slug"): section for section in doctree.findall(nodes.section)}
    sections["top"] = doctree.next_node(nodes.section)
    for anchor, phrases in subjects().get(app.env.docname, {}).items():
        if anchor not in sections:
            getLogger(__name__).warning(
                f"{SUBJECTS.name} names the section {app.env.docname}#{anchor}, which is absent"
            )
            continue
        target = sections[anchor]["ids"][0]
        doctree += addnodes.index(entries=[("single", phrase, target, "main", None) for phrase in phrases])
        # An index entry matches only as a whole. As keywords, its words are also found among other words of the page.
        doctree += nodes.meta(name="keywords", content=", ".join(" ".join(phrases).replace("-", " ").split()))


def check_pages(app, env):
    for page in subjects().keys() - env.found_docs:
        getLogger(__name__).warning(f"{SUBJECTS.name} names the page {page}, which is absent")


def setup(app):
    # The index is collected by a listener of the default priority, 500, or later.
    app.connect("doctree-read", add_entries, priority=400)
    app.connect("env-check-consistency", check_pages)
    return {"parallel_read_safe": True}
