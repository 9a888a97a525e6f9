"""What a notebook shows before it is trusted: the outputs after JupyterLab's own sanitiser.

It needs ``npm install --prefix FOLDER @jupyterlab/apputils``, and ``NODE_PATH=FOLDER/node_modules``.
"""

import json
import os
import re
import subprocess
from html.parser import HTMLParser

import pytest
from support.pictures import pictures, texts
from support.tools import package, program

import hopfqft as hq

pytestmark = pytest.mark.slow

FIND = "require.resolve('@jupyterlab/apputils/lib/sanitizer.js')"
SANITISE = f"""
import(require("url").pathToFileURL({FIND})).then(module => {{
  const markup = JSON.parse(require("fs").readFileSync(0, "utf8"));
  console.log(JSON.stringify(new module.Sanitizer().sanitize(markup)));
}});
"""
QED, PHI4 = hq.load_theory("qed"), hq.load_theory("phi4")
TADPOLE = PHI4.graphs("phi phi", loops=1)
ALGEBRA = hq.ConnesKreimer(PHI4)
TREES = hq.RootedTrees("ab")
OUTPUTS = {
    "graph": lambda: TADPOLE[0],
    "sum": lambda: TADPOLE,
    "long sum": lambda: QED.graphs("psi A -> psi A", loops=2, on_shell=True),
    "table": lambda: PHI4.graphs("", loops=3).table(note=lambda graph: "<i> & $"),
    "sign": lambda: QED.graphs("psi psibar", loops=1)[0].explain_sign(),
    "element": lambda: ALGEBRA(TADPOLE),
    "coproduct": lambda: ALGEBRA.coproduct(ALGEBRA(PHI4.graphs("phi phi", loops=2, one_pi=True))),
    "trees": lambda: hq.tensor(TREES.coproduct(TREES("a[b[]b[]]")) / 2, ALGEBRA(TADPOLE)),
}


def sanitised(markup):
    node = program("node")
    if subprocess.run([node, "-e", FIND], capture_output=True).returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("@jupyterlab/apputils is not on NODE_PATH")
    run = subprocess.run([node, "-e", SANITISE], input=json.dumps(markup), capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


def content(markup):
    """The tags, the text, and each image with its source, its alternative and its height on the line."""
    found, parser = [], HTMLParser()

    def start(tag, attributes):
        given = dict(attributes)
        found.append(
            (tag, given.get("src"), given.get("alt"), re.findall(r"vertical-align:[^;]+", given.get("style", "")))
        )

    parser.handle_starttag, parser.handle_data = start, found.append
    parser.feed(markup)
    return found


@pytest.mark.parametrize("name", OUTPUTS)
def test_the_sanitiser_takes_nothing_away(name):
    markup = package("IPython.core.formatters").DisplayFormatter().format(OUTPUTS[name]())[0]["text/html"]
    safe = sanitised(markup)
    assert pictures(safe)
    assert content(safe) == content(markup)


def test_the_weight_of_the_tadpole_stays_a_half():
    safe = sanitised(TADPOLE._repr_html_())
    assert texts(pictures(safe)[0])[:2] == ["g", "2"]
    assert 'alt="(g/2) [phi(x1,1) phi(x2,1) phi(1,1)]"' in safe


def test_the_comparison_notices_what_becomes_of_an_inline_picture():
    markup = TADPOLE.export("svg")
    assert "g2" in sanitised(markup)
    assert content(sanitised(markup)) != content(markup)
