"""A notebook's outputs in headless Chromium, typeset by MathJax, in a narrow and in a wide window."""

import html
import json
import re
import subprocess
import sys
import unicodedata

import pytest
from support.browser import rendered
from support.tools import package

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("width", [360, 1400])]

SETUP = r"""
import hopfqft as hq, sympy as sp
from IPython.display import Latex
qed = hq.load_theory("qed")
S = hq.SymmetricAlgebra(qed.space)
psi, psibar, A = S.fields
fifth = hq.convolve(*[S.identity - S.unit @ S.counit] * 5)
big = sum(symbol * A(k) for k, symbol in enumerate(sp.symbols("s:2000")))
wide = sum(sp.prod(psi(k + n) for n in range(30)) for k in range(100))
graphs = qed.graphs("psi psibar", loops=4)
"""
CELLS = {
    "fails later": "hq.verify(fifth, 0, degree=4)",
    "fails": "hq.verify(fifth, 0, degree=5)",
    "proved": "hq.verify(fifth, fifth)",
    "long verdict": "hq.verify(big, 2 * big)",
    "wide verdict": "hq.verify(wide, 2 * wide)",
    "word last": r"Latex('$' + sp.latex(big) + r'\quad \mathbf{fails}$')",
    "element": "big",
    "value": "graphs.value(*sp.symbols('x y'))",
    "sum": "graphs",
    "topologies": "graphs.by_topology()",
    "table": "graphs.table(edges=str, momenta=lambda graph: graph.momenta(), vertices=lambda graph: graph.vertices)",
    "sign": "graphs[5].explain_sign()",
}
SETTINGS = """
extensions = ["myst_nb", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]
html_theme, nb_execution_raise_on_error, nb_execution_timeout = "furo", True, 300
"""
# Chromium has no window as narrow as a phone, so the page stands in a frame.
FRAMES = """<!DOCTYPE html><body>
<iframe src="index.html" width="360" height="900"></iframe><iframe src="index.html" width="1400" height="900"></iframe>
<script>
function outputs(page) {
  const width = page.document.documentElement.clientWidth;
  const isSeen = node => {
    const box = node.getBoundingClientRect();
    for (let outer = node.parentElement; outer; outer = outer.parentElement)
      if (page.getComputedStyle(outer).overflowX != "visible" && box.right > outer.getBoundingClientRect().right + 1)
        return false;
    return box.width > 0 && box.left >= 0 && box.right <= width;
  };
  const letters = node => [...node.querySelectorAll("mjx-c")];
  const letter = node => String.fromCodePoint(parseInt(node.className.match(/mjx-c([0-9A-F]+)/)[1], 16));
  return [...page.document.querySelectorAll(".cell_output")].map(output => {
    const all = letters(output), top = node => node.getBoundingClientRect().top;
    const seen = all.filter(isSeen), holder = output.querySelector("table")?.parentElement;
    if (holder) holder.scrollLeft = 1e6;
    return {
      seen: seen.map(letter).join(""),
      firstIsOnTop: all.length > 0 && all.every(each => top(each) >= top(all[0]) - 8),
      letters: all.length,
      errors: output.querySelectorAll("mjx-merror").length,
      text: output.innerText,
      pictures: [...output.querySelectorAll("img")].map(image => image.width / image.naturalWidth),
      table: holder && {
        fits: isSeen(holder), scrolled: holder.scrollLeft, end: isSeen(holder.querySelector("tr").lastChild),
      },
    };
  });
}
addEventListener("load", async () => {
  const found = {};
  for (const frame of document.querySelectorAll("iframe")) {
    await frame.contentWindow.MathJax.startup.promise;
    found[frame.width] = outputs(frame.contentWindow);
  }
  document.body.appendChild(document.createElement("output")).textContent = JSON.stringify(found);
});
</script></body>"""


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """What the browser finds in each cell's output, by the window's width."""
    for name in ("myst_nb", "furo", "ipykernel", "sphinx-mathjax-offline"):
        package(name)
    folder = tmp_path_factory.mktemp("widths")
    cells = "".join(f"```{{code-cell}}\n{cell.strip()}\n```\n" for cell in [SETUP, *CELLS.values()])
    heading = "---\nfile_format: mystnb\nkernelspec: {name: python3}\n---\n# Outputs\n"
    (folder / "index.md").write_text(heading + cells, "utf-8")
    (folder / "conf.py").write_text(SETTINGS + 'import os; os.environ["TQDM_DISABLE"] = "1"')
    subprocess.run([sys.executable, "-m", "sphinx", "-q", folder, folder / "site"], check=True, timeout=600)
    (page := folder / "site" / "frames.html").write_text(FRAMES, "utf-8")
    document = rendered(page, folder / "profile", "virtual-time-budget=60000")
    found = json.loads(html.unescape(re.search(r"<output>(.*?)</output>", document, re.DOTALL)[1]))
    return {int(width): dict(zip(CELLS, outputs, strict=True)) for width, outputs in found.items()}


def seen(output):
    """The letters that are on the screen without scrolling, with no spaces and in no particular font."""
    return "".join(unicodedata.normalize("NFKC", output["seen"]).split())


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("fails later", "holds up to degree 4 but fails at degree 5"),
        ("fails", "fails"),
        ("proved", "proved for every field space and sign rule"),
        ("long verdict", "fails"),
        ("wide verdict", "fails"),
    ],
)
def test_the_word_of_a_verdict_comes_first_and_is_seen(pages, width, cell, words):
    output = pages[width][cell]
    assert seen(output).startswith(words.replace(" ", "")) and output["firstIsOnTop"]


def test_a_word_at_the_end_of_a_long_line_is_not_seen(pages, width):
    output = pages[width]["word last"]
    assert seen(output).startswith("s0") and "fails" not in seen(output)


@pytest.mark.parametrize(("cell", "terms"), [("long verdict", 2000), ("element", 2000), ("value", 706)])
def test_a_long_formula_is_cut_and_its_hint_is_seen(pages, width, cell, terms):
    output = pages[width][cell]
    assert seen(output).endswith(f"Cutshortfrom{terms}terms;print()showsall.")
    assert output["letters"] < 8000 and not output["errors"]


@pytest.mark.parametrize(("cell", "hint"), [("sum", "[30:60]"), ("table", "[30:60]"), ("topologies", ".values())[30]")])
def test_many_pictures_are_cut_with_a_hint(pages, width, cell, hint):
    output = pages[width][cell]
    assert len(output["pictures"]) == 30 and hint in output["text"]


@pytest.mark.parametrize("cell", ["table", "topologies", "sign"])
def test_a_table_stays_in_the_window_and_scrolls_to_its_last_column(pages, width, cell):
    output = pages[width][cell]
    assert output["table"]["fits"] and output["table"]["end"]
    assert min(output["pictures"]) > 0.9
    if (cell, width) == ("table", 360):
        assert output["table"]["scrolled"] > 0
