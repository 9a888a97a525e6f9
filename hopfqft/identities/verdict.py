"""What a check of an identity found."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from hopfqft.foundations.display import Displayed
from hopfqft.foundations.notation import text_latex


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Verdict(Displayed):
    """The result of :func:`verify` or :func:`check_axioms`. It is true if the identity holds.

    A true verdict holds up to ``degree``. It is ``proved`` if it holds in all degrees, and ``assumptions`` says whether
    that used that the algebra is commutative or cocommutative. If the identity is known to fail at a higher degree,
    ``refutation`` is the false verdict there.

    A false verdict has the smallest ``counterexample``, the values ``lhs`` and ``rhs`` on it, and their ``difference``.
    If it is not known whether that difference vanishes, the verdict is not ``decided``, and has ``undecided_on`` in
    place of the counterexample. In a :class:`GenericHopfAlgebra` the three values are normal forms.

    A verdict on several identities has them as ``parts``, and takes its counterexample from the first that fails.

    >>> verdict = hq.verify(S.antipode, S.identity)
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
    assumptions: tuple[str, ...] = ()
    refutation: "Verdict | None" = None
    #: What is said after "proved" or "holds", or in place of "fails".
    reason: str = ""

    def __bool__(self) -> bool:
        return self.holds

    @property
    def _status(self) -> str:
        if not self.holds:
            return self.reason or ("fails" if self.decided else UNDECIDED)
        if self.proved:
            return f"proved {self.reason}".strip()
        checked = "holds" if self.degree is None else f"holds up to degree {self.degree}{self.scope}"
        if self.refutation is not None:
            return f"{checked}, but fails at degree {self.refutation.degree}"
        return f"{checked}, and {self.reason}" if self.reason else checked

    def _evidence(self) -> list[tuple[str, Any]]:
        if self.holds:
            return [] if self.refutation is None else self.refutation._evidence()
        arguments = [("counterexample", self.counterexample), ("undecided on", self.undecided_on)] if self.sides else []
        values = [("left side", self.lhs), ("right side", self.rhs), ("difference", self.difference)]
        return [(label, value) for label, value in arguments + values if value is not None]

    def _text(self) -> str:
        if self.parts:
            return "\n".join(part._text() for part in self.parts)
        claim = " = ".join(map(repr, self.sides))
        lines = [": ".join(filter(None, [self.name, claim, self._status]))]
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


UNDECIDED = "undecided, since it is not known whether the difference vanishes"
_UPRIGHT = r"\mathrm"
_EVIDENCE = ("decided", "undecided_on", "counterexample", "lhs", "rhs", "difference")
