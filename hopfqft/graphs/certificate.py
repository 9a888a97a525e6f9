"""The verdict on an expansion: what was compared, and what was not."""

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

    .. math:: \sum_\gamma \frac{1}{S} = \text{weight\_sum}, \qquad \sum_\gamma \frac{\text{sign}}{S}\, \gamma = \sigma

    ``comparisons`` holds the (name, found, expected, source) that were compared, and ``unchecked`` says what was not,
    and why. It is ``complete`` if all agreed and nothing stayed unchecked.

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
