"""The manual builds without a warning, has its types and links, and shows its formulas without a network."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.browser import rendered
from support.tools import package

import hopfqft as hq

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    for name in ("myst_nb", "furo", "sphinx-mathjax-offline"):
        package(name)
    root = tmp_path_factory.mktemp("manual")
    for folder in ("docs", "notebooks", "hopfqft/catalog"):
        shutil.copytree(ROOT / folder, root / folder, ignore=shutil.ignore_patterns("_build"))
    subprocess.run([sys.executable, "-m", "sphinx", "-q", "-W", "--keep-going", "docs", "site"], cwd=root, check=True)
    return root / "site"


def parsed(text):
    return package("bs4").BeautifulSoup(text, "html.parser")


def unset_formulas(page, tmp_path):
    """The formulas that the browser leaves as LaTeX, or shows in red."""
    formulas = parsed(rendered(page, tmp_path, "virtual-time-budget=20000")).select("article .math")
    assert formulas
    return [each.text for each in formulas if not each.select("mjx-math") or each.select("merror, [mathcolor=red]")]


def test_every_formula_is_typeset_offline(site, tmp_path):
    pages = {page: page.read_text("utf-8") for page in sorted(site.rglob("*.html"))}
    assert not [
        page.name for page, text in pages.items() if re.search(r'<(script|link|img)\b[^>]*="(https?:)?//', text)
    ]
    pages = [page for page, text in pages.items() if 'class="math ' in text]
    assert {page.parent.name for page in pages} >= {"site", "api", "notebooks"}
    assert {page.name: unset for page in pages if (unset := unset_formulas(page, tmp_path))} == {}


@pytest.mark.parametrize(("old", "new"), [("_static/mathjax/", "_static/absent/"), (r"\Omega", r"\Omgea")])
def test_a_missing_renderer_and_a_bad_formula_are_noticed(old, new, site, tmp_path):
    page = site / "api" / "damaged.htm"
    page.write_text((site / "api" / "recursion.html").read_text("utf-8").replace(old, new), "utf-8")
    assert unset_formulas(page, tmp_path)


def test_the_api_pages_have_types_and_links(site):
    pages = parsed("".join(page.read_text("utf-8") for page in (site / "api").glob("*.html")))
    entries = {entry["id"].removeprefix("hopfqft."): entry for entry in pages.select("dt.sig[id]")}

    def links(name):
        return {link.text: link["href"] for link in entries[name].select("a.reference")}

    for name in {*hq.__all__, "Graph.weight", "GraphSum.save"} - {"__version__"}:
        source, _, anchor = links(name)["[source]"].partition("#")
        assert f'id="{anchor}"' in (site / "api" / source).read_text("utf-8")
    assert links("load_graphs")["GraphSum"] == "graphs.html#hopfqft.GraphSum"
    assert links("Graph.value")["Expr"] == "https://docs.sympy.org/latest/modules/core.html#sympy.core.expr.Expr"
    # Members of a private base stand with the class, and those of a public or foreign one do not.
    assert {"GraphSum.save", "Theory.fields", "HopfAlgebra.antipode"} <= set(entries)
    assert not {"GraphSum.index", "Element.as_coeff_add", "SymmetricAlgebra.tensor_power"} & set(entries)
