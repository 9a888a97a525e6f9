"""The pictures in the README and the manual are what the package draws. Run this file to draw them again."""

import re
from pathlib import Path

import pytest

import hopfqft as hq

STATIC = Path(__file__).parents[2] / "docs" / "_static"
NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
PICTURES = {
    "readme": lambda: hq.load_theory("qcd").graphs("g g", loops=1, one_pi=True),
    "electron": lambda: hq.load_theory("qed").graphs("psi psibar", loops=2),
    "boxes": lambda: hq.load_theory("qed").graphs("psi psibar -> psi psibar", loops=1, one_pi=True),
    "vacuum": lambda: hq.load_theory("phi4").graphs("", loops=5),
}


@pytest.mark.parametrize("name", PICTURES)
def test_the_picture_is_current(name):
    stored, drawn = (STATIC / f"{name}.svg").read_text("utf-8"), PICTURES[name]().export("svg")
    advice = f"Draw it again with: python {Path(__file__).relative_to(STATIC.parents[1])}"
    assert NUMBER.sub("", stored) == NUMBER.sub("", drawn), advice
    # The last digit may round differently on another platform.
    old, new = (list(map(float, NUMBER.findall(text))) for text in (stored, drawn))
    assert old == pytest.approx(new, abs=0.11), advice


if __name__ == "__main__":
    for name, graphs in PICTURES.items():
        graphs().save(STATIC / f"{name}.svg")
