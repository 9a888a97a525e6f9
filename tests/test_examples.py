"""Every example in the docstrings, the README and the manual runs, and prints what it says."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import hopfqft

ROOT = Path(__file__).parents[1]
MODULES = [module.name for module in pkgutil.walk_packages(hopfqft.__path__, "hopfqft.")]
PAGES = [ROOT / "README.md", *sorted(page for page in (ROOT / "docs").rglob("*.md") if "_build" not in page.parts)]

# The API reference shows this prelude at its top.
PRELUDE = """
import sympy as sp
import hopfqft as hq
x, y, e, g = sp.symbols("x y e g")
W = hq.FiniteSpace(even="a", odd="c d", propagator=[[1, 0, 0], [0, 0, 1], [0, -1, 0]])
S = hq.SymmetricAlgebra(W)
a, c, d = S.fields
"""


def run(tests):
    report = []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for test in tests:
        runner.run(test, out=report.append)
    assert not runner.failures, "".join(report)


def docstring_examples(name):
    return [test for test in doctest.DocTestFinder().find(importlib.import_module(name)) if test.examples]


@pytest.mark.parametrize("name", [name for name in MODULES if docstring_examples(name)])
def test_docstring_examples_print_what_they_say(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tests = docstring_examples(name)
    for test in tests:
        test.globs = {"__name__": "__main__"}
        exec(PRELUDE, test.globs)
    run(tests)


@pytest.mark.parametrize("page", [page for page in PAGES if ">>>" in page.read_text("utf-8")], ids=lambda p: p.name)
def test_examples_in_the_manual_print_what_they_say(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT / "docs" / "examples")
    text = re.sub(r"(?m)^```.*$", "", page.read_text("utf-8"))
    run([doctest.DocTestParser().get_doctest(text, {"__name__": "__main__"}, page.name, str(page), 0)])
