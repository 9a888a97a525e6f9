"""The few basis elements on which each axiom must be evaluated, to prove it in a finite-dimensional algebra.

Call a basis element *reached* if it is 1, or if it is the only one not yet reached in a product b·g, where b is reached
and g is a *generator*. The pair (b, g) is then a *step*. There are enough generators to reach all the basis.

**Associativity** follows from (ab)g = a(bg) for all a and the steps (b, g), and from (gb)g' = g(bg') for all b. The
first makes each multiplication from the right a polynomial in those by generators. By the second it then commutes with
the multiplication by a generator from the left: (gb)c = g(bc). The elements with that property form a subalgebra.

**Compatibility** then follows from Δ(ag) = Δa·Δg for all a, and likewise for ε. **Coassociativity** then compares two
algebra maps, and follows from the generators. All this also uses the unit, and that the maps keep grades.
"""

from collections.abc import Iterable
from itertools import chain, product

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.raw import Coefficient, Key, Terms, make
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.progress import pulse, tracked
from hopfqft.foundations.scalars import symbolic
from hopfqft.foundations.vanishing.decision import is_zero


def require_closed(algebra: GradedAlgebra, basis: list[Key]) -> None:
    """A basis that lacks 1, or a term of a product or a coproduct, is not the whole, and proves nothing."""
    listed, size = {key[0] for key in basis}, algebra.power
    values = [
        [algebra.one.raw_terms],
        (algebra.product.raw_image({key: 1}) for key in tensor_keys(product(basis, basis))),
    ]
    if isinstance(algebra, HopfAlgebra):
        values.append(algebra.coproduct.raw_image({key: 1}) for key in basis)
    for terms in tracked(chain.from_iterable(values), "check_axioms", "products"):
        for factors in (key[0][k : k + size] for key in terms for k in range(0, len(key[0]), size)):
            if factors not in listed:
                raise InputError(
                    f"{make(algebra, {(factors, (), ()): 1})!r} occurs in {algebra}, but its basis_keys does not list "
                    "it up to the highest_degree. Correct one of the two."
                )


def generators_and_steps(algebra: GradedAlgebra, basis: list[Key]) -> tuple[list[Key], list[tuple[Key, Key]]]:
    """Each basis element that those before it do not reach becomes a generator."""
    arithmetic, generators, steps = algebra.term_arithmetic, list[Key](), list[tuple[Key, Key]]()
    reached, waiting = {arithmetic.unit(algebra.power): None}, dict[tuple[Key, Key], Terms]()

    def multiply(pairs: Iterable[tuple[Key, Key]]) -> None:
        waiting.update({(b, g): arithmetic.multiply({b: 1}, {g: 1}) for b, g in pairs})

    def reach(key: Key) -> None:
        reached[key] = None
        multiply(product([key], generators))

    wanted = set(basis)
    for key in (each for each in basis if each not in reached):
        generators.append(key)
        multiply(product(list(reached)[1:], [key]))
        reach(key)
        known = 0
        while known < (known := len(reached)):
            for pair, terms in list(waiting.items()):
                pulse()
                if len(new := terms.keys() - reached.keys()) <= 1:
                    del waiting[pair]
                    for found in (each for each in new & wanted if _is_divisor(terms[each])):
                        steps.append(pair)
                        reach(found)
    return generators, steps


def _is_divisor(value: Coefficient) -> bool:
    """A symbol might be 0, or the variable of a series."""
    return bool(symbolic(value).is_number) and is_zero(value) is False


def sufficient_keys(algebra: GradedAlgebra, basis: list[Key]) -> dict[tuple[str, int], list[Key]]:
    """For the name of an axiom and the number of its arguments, the keys that prove it if all other axioms hold."""
    generators, steps = generators_and_steps(algebra, basis)
    triples = [*product(generators, basis, generators), *((a, *step) for step in steps for a in basis)]
    return {
        ("associativity", 3): tensor_keys(triples),
        ("compatibility", 2): tensor_keys(product(basis, generators)),
        ("coassociativity", 1): generators,
    }


def tensor_keys(choices: Iterable[tuple[Key, ...]]) -> list[Key]:
    """The key of the tensor product, for each choice of keys."""
    return [(sum((key[0] for key in choice), ()), (), ()) for choice in choices]
