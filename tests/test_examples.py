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
API_PAGES = sorted((ROOT / "docs" / "api").glob("*.md"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), *API_PAGES]
PUBLIC = sorted(set(hopfqft.__all__) - {"__version__"})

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


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_an_example(name):
    assert ">>>" in getattr(hopfqft, name).__doc__


def test_every_public_name_has_one_place_in_the_api_reference():
    """A new name needs one line, such as ``.. autofunction:: hopfqft.sigma``, on a page in ``docs/api``."""
    text = "".join(page.read_text("utf-8") for page in API_PAGES)
    assert sorted(re.findall(r"(?m)^\.\. auto\w+:: hopfqft\.(\w+)(?:\(\))?$", text)) == PUBLIC
    assert [page.name for page in API_PAGES if f"\napi/{page.stem}\n" not in API] == []
