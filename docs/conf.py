"""The manual. Its notebooks are copied in and executed at each build."""

import shutil
from pathlib import Path

import hopfqft

project = "hopfqft"
author = "The hopfqft developers"
project_copyright = "2026, the hopfqft developers"
release = hopfqft.__version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_build", "examples"]
html_theme = "furo"
html_title = "hopfqft"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 2
nb_execution_mode = "force"
nb_execution_timeout = 600
nb_execution_raise_on_error = True

autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_inherit_docstrings = False

here = Path(__file__).parent
shutil.rmtree(here / "notebooks", ignore_errors=True)
shutil.copytree(here.parent / "notebooks", here / "notebooks", ignore=shutil.ignore_patterns(".*", "__pycache__"))
