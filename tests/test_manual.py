"""The manual builds without a warning, has its types and links, and its formulas and search need no network."""

import json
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
    for folder in ("docs", "notebooks"):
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


#: For each page, what a newcomer might type to find it.
QUERIES = {
    "start": "install, installation, getting started, tutorial",
    "conventions": "symmetry factor, 1PI, tadpole, fermion sign, sign convention",
    "graphs": "Feynman diagram, Feynman diagrams, self-energy, Lagrangian, QCD, disconnected",
    "ufo": "MadGraph, FeynRules, Standard Model, UFO",
    "qgraf": "QGRAF, style file",
    "kinematics": "Feynman rules, Feynman parameters, Symanzik, momentum routing",
    "indices": "O(N), Hubbard, color factor, finite temperature",
    "pictures": "LaTeX, TikZ, draw, Jupyter",
    "exports": "FORM, pySecDec, Graphviz",
    "saved-expansions": "save, load",
    "large-runs": "parallel, cluster",
    "algebra": "coproduct, antipode",
    "calculus": "Grassmann, anticommuting, Berezin, functional derivative",
    "wick": "normal ordering, normal ordered, Wick's theorem, commutator, effective action",
    "n-point-functions": "correlation function, Green's function",
    "identities": "Sweedler notation",
    "catalog": "rooted trees, Faa di Bruno",
    "renormalization": "renormalization, renormalisation, counterterm, Connes-Kreimer, dimensional regularization",
    "notebooks/6-beta-function": "beta function, running coupling",
    "plugins": "custom Hopf algebra, custom Hopf algebras, define my own Hopf algebra, plugin",
    "command": "command line",
    "glossary": "glossary, slot, valence, bridge, sign rule",
}

#: Runs the search page's own search for each query in turn. Each adds its list of results to the page.
SEARCHES = """<script>addEventListener("load", async () => {
    DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;  // fetching excerpts is slow, and does not change the order
    for (const query of %s) {
        Search.performSearch(query);
        while (!Search.status.innerText) await new Promise((resume) => setTimeout(resume, 20));
    }
})</script>"""


def missed_queries(site, tmp_path, prepare=""):
    """The queries whose page is not among the first three results in a browser, with the results that are."""
    wanted = [(query, page) for page, queries in QUERIES.items() for query in queries.split(", ")]
    scripts = f"<script>{prepare}</script>" + SEARCHES % json.dumps([query for query, _ in wanted])
    probe = site / "searches.htm"
    probe.write_text((site / "search.html").read_text("utf-8").replace("</body>", scripts + "</body>"), "utf-8")
    lists = parsed(rendered(probe, tmp_path, "virtual-time-budget=300000")).select("ul.search")
    firsts = [[link["href"].partition(".html")[0] for link in each.select("li > a")[:3]] for each in lists]
    return {query: first for (query, page), first in zip(wanted, firsts, strict=True) if page not in first}


def test_the_search_finds_what_a_newcomer_types(site, tmp_path):
    assert missed_queries(site, tmp_path) == {}


def test_a_search_without_the_subject_index_is_noticed(site, tmp_path):
    assert missed_queries(site, tmp_path, prepare="Search._index.indexentries = {}")


def test_the_terms_of_the_glossary_can_be_linked(site):
    terms = parsed((site / "glossary.html").read_text("utf-8")).select("dl.glossary dt")
    assert {"term-slot", "term-symmetry-factor", "term-counterterm"} <= {term["id"] for term in terms}


def test_the_readme_lists_every_page():
    linked = set(re.findall(r"\(docs/([\w-]+)\.md\)", (ROOT / "README.md").read_text("utf-8")))
    assert linked == {page.stem for page in (ROOT / "docs").glob("*.md")} - {"index"}
