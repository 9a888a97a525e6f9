"""Finding name clashes between a user's Feynman rules and the symbols that the package generates.

A rule is called with generated positions, momenta and indices, such as ``z1``, ``k1`` and ``i1``. If it also uses a
symbol ``k1`` of its own, the two would silently be taken for one.
"""

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import sympy as sp

from hopfqft.foundations.errors import KindError
from hopfqft.foundations.scalars import exact, symbolic


def symbol_names(expressions: Iterable[sp.Basic]) -> set[str]:
    """The names of all symbols, free or bound. Two that differ only in their assumptions still print alike."""
    return {symbol.name for expression in expressions for symbol in expression.atoms(sp.Symbol)}


def require_functions(**rules: Any) -> None:
    """Each Feynman rule must be a function, or ``None`` for the default."""
    for name, rule in rules.items():
        if rule is not None and not callable(rule):
            raise KindError(f"{name} must be a function that gives the Feynman rule, not {rule!r}.")


class RuleValues:
    """Calls rules, and finds the names in their values that do not come from the generated symbols."""

    def __init__(self) -> None:
        self._calls: list[tuple[Callable[..., Any], Any, Sequence[Any], set[str]]] = []

    def __call__(self, rule: Callable[..., Any], subject: Any, *arguments: Any) -> sp.Expr:
        """The rule for a field or a vertex. Its other arguments are expressions, or tuples of them."""
        value = symbolic(exact(rule(subject, *arguments), "The value of a Feynman rule"))
        self._calls.append((rule, subject, arguments, symbol_names([value])))
        return value

    def own(self, generated: Iterable[sp.Symbol]) -> set[str]:
        """The names of the symbols that the rules introduced themselves, and did not get as arguments.

        A value does not show where a symbol came from. So a rule whose value holds one of the ``generated`` names is
        called again, with dummies in place of the generated symbols. Any such name that remains is the rule's own.
        """
        stand_ins = {symbol: sp.Dummy() for symbol in generated}
        ours, found = symbol_names(stand_ins), set[str]()

        def disguised(argument: Any) -> Any:
            return tuple(map(disguised, argument)) if type(argument) is tuple else argument.xreplace(stand_ins)

        for rule, subject, arguments, names in self._calls:
            found |= names - (ours & symbol_names([sp.Tuple(*arguments)]))
            if not names & ours:
                continue
            try:
                found |= symbol_names([sp.sympify(rule(subject, *map(disguised, arguments)), strict=True)])
            except LookupError:  # a rule that looks its arguments up knows their names
                continue
            except Exception as error:  # its value for the real arguments stands
                warnings.warn(
                    f"The Feynman rule for {subject} raised {type(error).__name__}: {error}. That was in a second "
                    "call, with new symbols for its positions, momenta and indices, which shows whether it has symbols "
                    f"of its own with the same names. Make sure that it takes {', '.join(sorted(names & ours))} only "
                    "from its arguments.",
                    RuntimeWarning,
                    stacklevel=1,
                )
        return found
