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
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

API = (ROOT / "docs" / "api.md").read_text("utf-8")
PRELUDE = re.search(r"```python\n(.*?)```", API, re.DOTALL)[1]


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


@pytest.mark.parametrize("name", sorted(set(hopfqft.__all__) - {"__version__"}))
def test_every_public_name_has_an_example_and_a_place_in_the_manual(name):
    assert ">>>" in getattr(hopfqft, name).__doc__ and f":: hopfqft.{name}\n" in API
