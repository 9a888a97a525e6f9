"""The result of checking an expansion: which quantities were compared, and which could not be."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Comparison(NamedTuple):
    """What the expansion gives, and what an independent calculation does."""

    name: str
    found: Any
    expected: Any
    source: str


@dataclass(repr=False)
class Certificate:
    r"""The result of :meth:`GraphSum.check`. It is false if a comparison failed.

    The main comparisons are of two sums over the graphs γ, each with its value from Corollary 16, which uses no graphs:

    .. math:: \sum_\gamma \frac{1}{S} = \text{weight\_sum}, \qquad \sum_\gamma \frac{\text{sign}}{S}\, \gamma = \sigma

    Here S is the symmetry factor, and σ the connected function. ``comparisons`` lists each comparison as (name, found,
    expected, source). ``unchecked`` says which checks were not made, and why. The certificate is ``complete`` if all
    comparisons agree and ``unchecked`` is empty.

    >>> hq.load_theory("qed").graphs("psi psibar", loops=2, one_pi=True).check().complete
    True
    """

    comparisons: list[Comparison] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return all(each.found == each.expected for each in self.comparisons)

    @property
    def complete(self) -> bool:
        """Whether the expansion is certified in full."""
        return bool(self) and not self.unchecked

    def __repr__(self) -> str:
        verdict = "Check passed." if self.complete else "Check incomplete: nothing failed." if self else "Check FAILED."
        lines = [
            f"  {name}: {found} {'=' if found == expected else '≠'} {expected} ({source})"
            for name, found, expected, source in self.comparisons
        ]
        return "\n".join([verdict, *lines, *(f"  Unchecked: {reason}." for reason in self.unchecked)])
