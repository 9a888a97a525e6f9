"""Algebras whose basis is the normal words of a presentation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
from math import inf
from typing import Any, NoReturn

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.own_maps import new_algebra_map, new_derivation
from hopfqft.algebra.raw import (
    Basis,
    Contents,
    Element,
    Modulus,
    Terms,
    basis_terms,
    make,
    ring_of,
    scalar,
    terms_of,
)
from hopfqft.foundations.arguments import instance, names, unknown, whole_number
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import InputError, KindError, MismatchError
from hopfqft.foundations.notation import name_latex
from hopfqft.foundations.scalars import Scalar
from hopfqft.identities.trust import axioms_are_proved
from hopfqft.presentations.arithmetic import MAPS, PresentedArithmetic, Relation
from hopfqft.presentations.maps import QuotientMap, algebra_map_from, derivation_of
from hopfqft.presentations.monoids import FreeWords, Monoid, Monomials, Polynomial, Word, letters_of
from hopfqft.presentations.rewriting import Rewriting
from hopfqft.presentations.structure import Values
from hopfqft.spaces.signs import Grade


@dataclass(frozen=True)
class Presentation:
    """All that defines a presented algebra."""

    monoid: Monoid
    modulus: Modulus
    #: What the ring of its scalars holds, which may be more than they need.
    scalars: Contents = field(compare=False)
    #: Its own, after those of its source.
    relations: tuple[Relation, ...] = ()
    #: The values of the coproduct, the counit and the antipode on letters, where they are not the monoid's.
    values: dict[str, Values] = field(default_factory=lambda: {name: {} for name in MAPS})
    #: The algebra of which it is a quotient.
    source: GradedAlgebra | None = None
    limit: float = field(default=inf, compare=False)


class PresentedAlgebra(GradedAlgebra):
    """What :func:`quotient` gives: an algebra with generators and relations, whose basis is the normal words.

    Call it on an element of an algebra that it is a quotient of, or on a tensor of such, to get the class.

    >>> A = hq.FreeAlgebra("x p")
    >>> X, P = A.gens
    >>> W = hq.quotient(A, [X * P - P * X - sp.I])
    >>> W(P * X**2)
    -2*I*x + x**2*p
    """

    def __init__(self, presentation: Presentation, rewriting: Rewriting | None = None, fault: str = "") -> None:
        #: :meta private:
        self.presentation, self._fault, self.sign_rule = presentation, fault, presentation.monoid.sign_rule
        self.basis_scope = presentation.source.basis_scope if presentation.source else ""
        if rewriting is not None:
            self._rewriting = rewriting

    @cached_property
    def _rewriting(self) -> Rewriting:
        own = self.presentation
        return Rewriting(own.monoid, [each.polynomial for each in own.relations], own.limit)

    @cached_property
    def term_arithmetic(self) -> PresentedArithmetic:
        """:meta private:"""
        own = self.presentation
        return PresentedArithmetic(self, ring_of(own.scalars), self._rewriting, own.relations)

    @property
    def gens(self) -> tuple[Element, ...]:
        """The generators, in the order in which they were declared."""
        monoid = self.presentation.monoid
        if monoid.letters is None:
            raise InputError(f"{self} has infinitely many generators. Call it on those of {self.presentation.source}.")
        letters = map(monoid.letter, monoid.names) if isinstance(monoid, FreeWords) else monoid.letters
        return tuple(make(self, self.term_arithmetic.normal(basis_terms(each))) for each in letters)

    @cached_property
    def projection(self) -> QuotientMap:
        """The map from the algebra that this is a quotient of. Of a whole number, it is the projection on that degree.

        >>> A = hq.FreeAlgebra("x")
        >>> [X] = A.gens
        >>> Q = hq.quotient(A, [X**2 - 2])
        >>> Q.projection(X**3 + 1), Q.projection(1)(Q(X**3 + 1))
        (1 + 2*x, 2*x)
        """
        return QuotientMap(self.presentation.source or self, self)

    def __call__(self, element: Any) -> Element:
        if not isinstance(element, Element):
            return make(self, terms_of(self, element))
        sources: list[GradedAlgebra] = [self]
        while isinstance(sources[-1], PresentedAlgebra) and sources[-1].presentation.source:
            sources.append(sources[-1].presentation.source)
        if not all(each in sources for each in element.algebra.tensor_factors):
            raise MismatchError(
                f"{element!r:.200} is an element of {element.algebra}, and {self} is no quotient of that."
            )
        terms = element.doit(deep=False).raw_terms
        return make(self.tensor_power(element.algebra.power), self.term_arithmetic.normal(terms))

    # The basis

    @property
    def one_basis(self) -> Word:
        return self.presentation.monoid.empty

    def product_on_basis(self, first: Word, second: Word, /) -> dict[Word, Scalar]:
        return {word: scalar(value) for word, value in self.term_arithmetic.on_basis(first, second)}

    def degree_on_basis(self, basis: Word, /) -> int:
        return self.presentation.monoid.degree(basis)

    def grade_on_basis(self, basis: Word, /) -> Grade:
        return self.presentation.monoid.grade(basis)

    def order_on_basis(self, basis: Word, /) -> Any:
        return self.presentation.monoid.order(basis)

    def basis_keys(self, degree: int, /) -> Iterable[Word]:
        return self._rewriting.normal_words(degree)

    def least_dimension(self, degree: int, /) -> int:
        monoid, is_free = self.presentation.monoid, self.presentation.source is None
        if is_free and isinstance(monoid, FreeWords) and degree:
            return int(monoid.degrees.count(1) ** min(degree, 100))
        return int(not degree)

    def reduce_key(self, key: Any, /) -> dict[Word, Scalar]:
        """A key is a word, as ``element.key`` gives it. It need not be normal."""
        monoid = self.presentation.monoid
        if isinstance(monoid, Monomials):
            polynomial: Polynomial = monoid.algebra.reduce_key(key)
        elif type(key) is str and set(letters_of(key)) <= set(monoid.letters or ()):
            polynomial = {key: 1}
        else:
            raise ValueError("It must be the key of a basis element. Multiply the gens to get a word.")
        return {word: scalar(value) for word, value in self._rewriting.normal_form(polynomial).items()}

    def on_letter(self, name: str, letter: Word) -> Terms:
        """The coproduct, the counit or the antipode of a letter, in words that need not be normal.

        :meta private:
        """
        values = self.presentation.values[name]
        return values[letter] if letter in values else self.presentation.monoid.default(name, letter)

    # What is known of it

    @property
    def axioms_proved(self) -> bool:  # type: ignore[override]
        monoid = self.presentation.monoid
        return not isinstance(monoid, Monomials) or axioms_are_proved(monoid.algebra)

    @property
    def is_even(self) -> bool:
        return self.presentation.monoid.is_even

    @property
    def highest_degree(self) -> int | None:  # type: ignore[override]
        return self._rewriting.highest_degree

    @cached_property
    def filtered(self) -> bool:  # type: ignore[override]
        degree, given = self.presentation.monoid.degree, self.presentation.values["coproduct"] if self.is_hopf else {}
        mixes = any(sum(map(degree, key[0])) != degree(letter) for letter, terms in given.items() for key in terms)
        source = self.presentation.source
        return mixes or not self._rewriting.is_homogeneous or (source is not None and source.filtered)

    @property
    def commutative(self) -> bool:  # type: ignore[override]
        return self._letters_commute

    @cached_property
    def _letters_commute(self) -> bool:
        monoid = self.presentation.monoid
        return isinstance(monoid, Monomials) or not any(
            self._rewriting.normal_form({x + y: 1, y + x: -sign} if x != y else {x + x: 1} if sign < 0 else {})
            for x, y in combinations_with_replacement(monoid.letters or (), 2)
            for sign in [self.sign_rule.sign(monoid.grade(x), monoid.grade(y))]
        )

    def _no_coproduct(self) -> NoReturn:
        raise NoCoproductError(
            f"{self} is no Hopf algebra, since the inherited {self._fault}. Give quotient a coproduct= that respects "
            "the relations, if there is one."
        )

    def __getattr__(self, name: str) -> Any:
        if not self.is_hopf and not name.startswith("_") and hasattr(HopfAlgebra, name):
            self._no_coproduct()
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}", name=name, obj=self)

    # Printing

    def text_on_basis(self, basis: Word, /) -> str:
        return self.presentation.monoid.text(basis)

    def latex_on_basis(self, basis: Word, /) -> str:
        return self.presentation.monoid.text(basis, latex=True)

    def _name(self, *, latex: bool) -> str:
        own = self.presentation
        if isinstance(monoid := own.monoid, Monomials):
            free = monoid.algebra.latex_of_algebra() if latex else str(monoid.algebra)
        else:
            assert isinstance(monoid, FreeWords)
            inverse = "^{{\\pm 1}}" if latex else "^±1"
            letters = [(name_latex(x) if latex else x, x in monoid.invertible) for x in monoid.names]
            inside = ", ".join(
                ("{{{}}}" + inverse if latex else "{}" + inverse).format(x) if k else x for x, k in letters
            )
            free = rf"\langle {inside} \rangle" if latex else f"⟨{inside}⟩"
        if count := len(own.relations) - len(monoid.inverses):
            words = f"{count} relation{'s' * (count > 1)}"
            free += rf" / (\text{{{words}}})" if latex else f"/({words})"
        if own.scalars.modulus:
            power = sp.Pow(*own.scalars.modulus)
            free += rf" \bmod {sp.latex(power)}" if latex else f" mod {power}"
        return free

    def text_of_algebra(self) -> str:
        return self._name(latex=False)

    def latex_of_algebra(self) -> str:
        return self._name(latex=True)


new_algebra_map.register(PresentedAlgebra, algebra_map_from)
new_derivation.register(PresentedAlgebra, derivation_of)


class NoCoproductError(KindError, AttributeError):
    """A quotient has lost the Hopf structure. ``hasattr`` takes this for a no."""


class PresentedHopfAlgebra(PresentedAlgebra, HopfAlgebra):
    """What :func:`quotient` gives if the coproduct, the counit and the antipode respect the relations.

    >>> [X] = hq.FreeAlgebra("x", odd="x").gens
    >>> hq.quotient(X.algebra, [X**2]).is_hopf
    True
    """

    axioms_proved = PresentedAlgebra.axioms_proved

    def coproduct_on_basis(self, basis: Word, /) -> dict[tuple[Basis, Basis], Scalar]:
        return {(x, y): scalar(value) for ((x, y), _, _), value in self.term_arithmetic.coproducts[basis].items()}

    def counit_on_basis(self, basis: Word, /) -> Scalar:
        return scalar(self.term_arithmetic.counit(basis))

    def antipode_on_basis(self, basis: Word, /) -> dict[Basis, Scalar]:
        return {key[0][0]: scalar(value) for key, value in self.term_arithmetic.antipodes[basis].items()}

    @property
    def cocommutative(self) -> bool:  # type: ignore[override]
        return self._letters_cocommute

    @cached_property
    def _letters_cocommute(self) -> bool:
        if self.presentation.monoid.letters is None:
            return bool(getattr(self.presentation.source, "cocommutative", False))
        grades, sign = self.term_arithmetic.grades, self.sign_rule.sign
        return all(
            terms.get(((y, x), (), ())) == sign(grades[x], grades[y]) * value
            for terms in map(self.term_arithmetic.coproduct, self.presentation.monoid.letters)
            for ((x, y), _, _), value in terms.items()
        )


class FreeAlgebra(PresentedHopfAlgebra):
    r"""The algebra of words in some generators, which :func:`quotient` imposes relations on.

    .. math:: \Delta x = x \otimes 1 + 1 \otimes x, \qquad \Delta K = K \otimes K \text{ if } K \text{ is invertible}

    The order of the ``generators`` is that of the letters in a normal word. Those named as ``odd`` get the Koszul sign,
    and those named as ``invertible`` have negative powers. Each has degree 1, unless ``degrees`` gives another. With
    ``modulo=h**n``, the scalars are power series in h that are cut off at that order.

    >>> X, K = hq.FreeAlgebra("x K", invertible="K").gens
    >>> (X + K**-1) * K
    1 + x*K
    """

    def __init__(
        self,
        generators: str | Iterable[str],
        *,
        invertible: str | Iterable[str] = (),
        odd: str | Iterable[str] = (),
        degrees: Mapping[str, int] | None = None,
        modulo: sp.Expr | None = None,
    ) -> None:
        declared = names(generators, "The generators")
        if twice := [name for name in declared if declared.count(name) > 1]:
            raise InputError(f"The generator {twice[0]!r} is declared twice.")
        if wrong := [name for name in declared if not name or name[0].isdigit() or set(name) & set("*⊗()/ ")]:
            raise InputError(f"{wrong[0]!r} cannot name a generator, since it would print like a number or a formula.")
        degrees = instance({} if degrees is None else degrees, Mapping, "degrees")  # type: ignore[type-abstract]
        invertible, odd = names(invertible, "invertible"), names(odd, "odd")
        for name in (*invertible, *odd, *degrees):
            if name not in declared:
                raise unknown("generator", str(name), declared, "Declared generators")
        if both := sorted(set(invertible) & set(odd)):
            raise InputError(
                f"{both[0]} cannot be both odd and invertible, since its coproduct {both[0]}⊗{both[0]} would be even. "
                "Declare its inverse as a further generator, with two relations."
            )
        weights = tuple(whole_number(degrees.get(x, 1), f"The degree of {x}", minimum=1) for x in declared)
        monoid = FreeWords(declared, weights, frozenset(odd), frozenset(invertible))
        relations = (Relation(0, {x + y: 1, "": -1}) for x, y in monoid.inverses.items())
        modulus = _modulus(modulo)
        super().__init__(Presentation(monoid, modulus, Contents(modulus=modulus), tuple(relations)))


def _modulus(modulo: Any) -> Modulus:
    if modulo is None:
        return None
    symbol, order = modulo.as_base_exp() if isinstance(modulo, sp.Expr) and modulo.is_commutative else (None, sp.S.Zero)
    if not isinstance(symbol, sp.Symbol) or not order.is_Integer or order < 1:
        raise InputError(f"modulo must be a positive power of one symbol, such as h**4, not {modulo!r}.")
    return symbol, int(order)
