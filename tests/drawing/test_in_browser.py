"""Headless Chromium opens the gallery and an executed notebook, and a script in the page reports what is drawn."""

import html
import json
import re
import subprocess
import sys

import pytest
from support.browser import rendered
from support.tools import hopfqft, package

import hopfqft as hq

pytestmark = pytest.mark.slow

PROBE = """
addEventListener("load", () => {
  const rgb = colour => colour.match(/[\\d.]+/g).map(Number);
  const light = ([r, g, b]) => (r + g + b) / 765;
  const within = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
  const diagrams = [...document.querySelectorAll("g.diagram")].map(diagram => {
    const lines = [...diagram.querySelectorAll(":scope > g > path")];
    return {
      lengths: lines.map(line => line.getTotalLength() * line.getScreenCTM().a),
      ink: light(rgb(getComputedStyle(lines[0]).stroke)),
      shown: diagram.checkVisibility(),
      whole: within(diagram.ownerSVGElement.lastChild.getBoundingClientRect(),
                    diagram.ownerSVGElement.getBoundingClientRect()),
    };
  });
  const images = [...document.images].map(image => {
    const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
    canvas.fillRect(0, 0, image.naturalWidth, image.naturalHeight);  // a black page
    canvas.drawImage(image, 0, 0);
    const reds = canvas.getImageData(4, 4, image.naturalWidth - 8, image.naturalHeight - 8).data
      .filter((_, k) => k % 4 == 0);
    return reds.filter(red => red < 128).length / reds.length;
  });
  const middle = box => box.left + box.width / 2;
  const accents = [...document.querySelectorAll("path.accent")].map(accent => {
    const letter = accent.previousSibling.querySelector("[text-anchor=middle]").getBoundingClientRect();
    return (middle(accent.getBoundingClientRect()) - middle(letter)) / letter.width;
  });
  const report = document.body.appendChild(document.createElement("output"));
  report.textContent = JSON.stringify({diagrams, images, accents});
});
"""
NOTEBOOK = """---
file_format: mystnb
kernelspec: {name: python3}
---
# Pictures

```{code-cell}
import hopfqft as hq
graphs = hq.load_theory("qed").graphs("psi psibar", loops=2)
graphs
```

```{code-cell}
graphs[3]
```

```{code-cell}
graphs[:2].table()
```
"""


def opened(page, tmp_path, *, dark):
    """What the probe finds in a page."""
    page.write_text(page.read_text("utf-8").replace("</body>", f"<script>{PROBE}</script></body>"), "utf-8")
    document = rendered(page, tmp_path / "profile", f"blink-settings=preferredColorScheme={int(not dark)}")
    return json.loads(html.unescape(re.search(r"<output>(.*?)</output>", document)[1]))


def assert_drawn(diagrams, graphs, *, dark):
    assert [len(diagram["lengths"]) for diagram in diagrams] == [len(graph.edges) for graph in graphs]
    for diagram in diagrams:
        assert diagram["shown"]
        assert diagram["whole"]
        assert min(diagram["lengths"]) > 10
        assert diagram["ink"] > 0.7 if dark else diagram["ink"] < 0.3


@pytest.mark.parametrize("dark", [False, True])
def test_the_gallery_shows_every_diagram(dark, tmp_path):
    page = tmp_path / "gallery.html"
    hopfqft("graphs", "qcd", "--legs", "q,qbar", "--loops", 2, "--format", "html", "-o", page, check=True)
    graphs = hq.load_theory("qcd").graphs("q qbar", loops=2)
    assert_drawn(opened(page, tmp_path, dark=dark)["diagrams"], graphs, dark=dark)


def test_a_dark_notebook_page_shows_every_diagram(tmp_path):
    for name in ("myst_nb", "furo", "ipykernel"):
        package(name)
    (tmp_path / "index.md").write_text(NOTEBOOK)
    # With no formulas in the page, MathJax need not be fetched.
    settings = (
        "extensions = ['myst_nb']\nhtml_theme = 'furo'\nnb_execution_raise_on_error = True\nmathjax_path = 'none'"
    )
    (tmp_path / "conf.py").write_text(settings)
    subprocess.run([sys.executable, "-m", "sphinx", "-q", tmp_path, tmp_path / "site"], check=True, timeout=300)
    found = opened(tmp_path / "site" / "index.html", tmp_path, dark=True)
    graphs = hq.load_theory("qed").graphs("psi psibar", loops=2)
    assert len(found["images"]) == len(graphs) + 1 + 2
    assert all(0.01 < inked < 0.3 for inked in found["images"])


@pytest.mark.parametrize("font", ["DejaVu Serif", "DejaVu Sans"])
def test_a_bar_stands_over_its_letter(font, tmp_path):
    graphs = hq.load_theory("qed").graphs("psi psibar psi psibar", loops=0)
    page = tmp_path / "gallery.html"
    page.write_text(graphs.export("html").replace("</style>", f"svg {{ font-family: '{font}' }}</style>"), "utf-8")
    offsets = opened(page, tmp_path, dark=False)["accents"]
    assert len(offsets) == 2 * len(graphs)
    assert all(abs(offset) < 0.25 for offset in offsets)
