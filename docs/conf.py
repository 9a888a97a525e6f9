"""The manual. It is built and read without a network. Its notebooks are copied in with their committed outputs."""

import shutil
import sys
from pathlib import Path

import hopfqft

project = "hopfqft"
author = "The hopfqft developers"
project_copyright = "2026, the hopfqft developers"
release = hopfqft.__version__

here = Path(__file__).parent
sys.path.insert(0, str(here / "_extensions"))

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",
    "api_pages",
    "subject_index",
]
exclude_patterns = ["_build", "examples"]
html_theme = "furo"
html_title = "hopfqft"

myst_enable_extensions = ["colon_fence", "dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"

autodoc_default_options = {"members": True, "inherited-members": True, "member-order": "bysource"}
autodoc_preserve_defaults = True
autodoc_inherit_docstrings = False
add_module_names = False
maximum_signature_line_length = 88
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

shutil.rmtree(here / "notebooks", ignore_errors=True)
shutil.copytree(here.parent / "notebooks", here / "notebooks", ignore=shutil.ignore_patterns(".*", "__pycache__"))
