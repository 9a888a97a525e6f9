"""What a check of an identity found."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from hopfqft.foundations.display import Displayed
from hopfqft.foundations.notation import text_latex


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Verdict(Displayed):
    """The result of :func:`verify` or :func:`check_axioms`. It is true if the identity holds.

    A false verdict has the smallest ``counterexample``, the values ``lhs`` and ``rhs`` on it, and their ``difference``.
    If it is not known whether that difference vanishes, the verdict is false and not ``decided``, and has
    ``undecided_on`` in place of the counterexample. A true one holds up to ``degree``, and is ``proved`` only if it
    follows for all degrees. A verdict on several identities has them as ``parts``, and takes its counterexample from
    the first that fails.

    >>> verdict = hq.verify(S.antipode, S.identity, degree=3)
    >>> verdict.counterexample, verdict.difference
    (a, -2*a)
    """

    holds: bool
    proved: bool = False
    decided: bool = True
    degree: int | None = None
    counterexample: Any = None
    undecided_on: Any = None
    lhs: Any = None
    rhs: Any = None
    difference: Any = None
    name: str | None = None
    scope: str = ""
    sides: tuple[Any, ...] = ()
    parts: tuple["Verdict", ...] = ()

    def __bool__(self) -> bool:
        return self.holds

    @property
    def _status(self) -> str:
        if not self.holds:
            return "fails" if self.decided else "undecided, since it is not known whether the difference vanishes"
        if self.proved:
            return "proved"
        return "holds" if self.degree is None else f"holds up to degree {self.degree}{self.scope}"

    def _evidence(self) -> list[tuple[str, Any]]:
        if self.holds:
            return []
        argument = ("counterexample", self.counterexample) if self.decided else ("undecided on", self.undecided_on)
        return [
            *[argument] * bool(self.sides),
            ("left side", self.lhs),
            ("right side", self.rhs),
            ("difference", self.difference),
        ]

    def _text(self) -> str:
        if self.parts:
            return "\n".join(part._text() for part in self.parts)
        claim = " = ".join(map(repr, self.sides))
        lines = [": ".join(filter(None, [self.name, claim, self._status]))]
        if self.proved:
            lines[0] += " (algebra maps that agree on all generators)"
        return "\n".join(lines + [f"  {label + ':':<16}{value!r}" for label, value in self._evidence()])

    def _rows(self) -> list[str]:
        if self.parts:
            return [row for part in self.parts for row in part._rows()]
        claim = " = ".join(map(sp.latex, self.sides))
        heading = text_latex(f"{self.name}:") if self.name else ""
        rows = [rf"{heading} & {claim} & \mathbf{text_latex(self._status.replace('…', '...')).removeprefix(_UPRIGHT)}"]
        return rows + [rf"\quad {text_latex(label + ':')} & {sp.latex(value)} &" for label, value in self._evidence()]

    def _tex(self) -> str:
        return r"\begin{array}{lll}" + r" \\ ".join(self._rows()) + r"\end{array}"


def combined(parts: list[Verdict], degree: int) -> Verdict:
    """One verdict on several identities."""
    failed = min((part for part in parts if not part), key=lambda part: not part.decided, default=None)
    evidence = {} if failed is None else {key: getattr(failed, key) for key in _EVIDENCE}
    proved = all(part.proved for part in parts)
    return Verdict(holds=failed is None, proved=proved, degree=degree, parts=tuple(parts), **evidence)


_UPRIGHT = r"\mathrm"
_EVIDENCE = ("decided", "undecided_on", "counterexample", "lhs", "rhs", "difference")
