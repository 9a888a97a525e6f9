"""The printed names of maps, as text and as LaTeX, with the brackets that make them unambiguous."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from hopfqft.foundations.abridging import ellipsis
from hopfqft.foundations.notation import text_latex

#: A name with more characters is cut short wherever it is displayed.
_LONGEST = 5000
# How tightly a name binds. ⊗, ∘ and * have no agreed precedence, so each is bracketed within the others.
SUM, CONVOLUTION, TENSOR, COMPOSITION, MULTIPLE, SCRIPT, ATOM = range(7)
_OPERATORS = {CONVOLUTION: (" * ", r" \ast "), TENSOR: (" ⊗ ", r" \otimes "), COMPOSITION: ("∘", r" \circ ")}


class Name(NamedTuple):
    """How a map is written. ``binding`` is the precedence of its outermost operator.

    A name is ``placed`` if, like T_2, it says on which tensor factor the map acts, but not how many factors there are.
    """

    text: str
    latex: str
    binding: int = ATOM
    placed: bool = False

    def shown(self, *, latex: bool) -> str:
        """The name for display. LaTeX cannot be cut just anywhere, so a long name is cut as text."""
        if len(self.text) <= _LONGEST:
            return self.latex if latex else self.text
        start, rest = self.text[: _LONGEST // 10], ellipsis(len(self.text), latex=latex, noun="characters")
        return f"{_as_latex(start) if latex else start} {rest}"

    def within(self, binding: int) -> "Name":
        if self.binding >= binding:
            return self
        return Name(f"({self.text})", rf"\left({self.latex}\right)", ATOM, self.placed)

    def script(self, text: str, latex: str, *, placed: bool = False) -> "Name":
        """With a subscript or a superscript, as in ``script("^2", "^{2}")``."""
        name = self.within(ATOM)
        return Name(name.text + text, f"{{{name.latex}}}{latex}", SCRIPT, placed or self.placed)

    def on_tensors(self, power: int) -> "Name":
        """The name of a map that every algebra has, for a tensor power."""
        return self if power == 1 else self.script(f"_⊗{power}", rf"_{{\otimes {power}}}")

    def with_arguments(self, count: int) -> "Name":
        """For a tensor product, where the context does not tell how many factors each map takes."""
        if not self.placed or count == 1:
            return self
        name = self.within(SCRIPT)
        return Name(f"{name.text}[{count}]", f"{name.latex}[{count}]", SCRIPT)


def _as_latex(text: str) -> str:
    signs = {"⊗": r" \otimes ", "∘": r" \circ ", "·": r" \cdot "}
    return "".join(signs.get(piece) or text_latex(piece) for piece in re.split("([⊗∘·])", text))


def joined(names: Sequence[Name], binding: int) -> Name:
    """The names with an operator between them. A convolution is associative only if the algebras are."""
    parts = [name if name.binding == binding != CONVOLUTION else name.within(SCRIPT) for name in names]
    text, latex = _OPERATORS[binding]
    placed = any(name.placed for name in names)
    return Name(text.join(name.text for name in parts), latex.join(name.latex for name in parts), binding, placed)
