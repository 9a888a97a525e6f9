"""The Drinfeld double of a finite-dimensional Hopf algebra."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any, TypeAlias

from hopfqft.algebra.abstract.degrees import all_degrees, all_keys
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.raw import Arithmetic, Basis, Element, Terms, add_to, cleaned, coefficient, make, scalar, terms_of
from hopfqft.foundations.cache import Memo, cached_property
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.progress import tracked
from hopfqft.foundations.scalars import Scalar
from hopfqft.identities.trust import axioms_are_proved
from hopfqft.presentations.derived import DerivedArithmetic, Receiving, basis_element, by_keys, carried_over
from hopfqft.presentations.dual import Dual
from hopfqft.presentations.two_tensors import require_hopf
from hopfqft.spaces.signs import Grade

#: The keys of a form f and of an element a, for the product f·a.
Pair: TypeAlias = tuple[Basis, Basis]


class DrinfeldDouble(Receiving, HopfAlgebra):
    """What :func:`drinfeld_double` gives. Call it on an element of H or of its dual, or on a tensor of those."""

    highest_degree = 0

    def __init__(self, algebra: HopfAlgebra) -> None:
        #: H, of which this is the double.
        self.algebra = algebra
        self.sign_rule = algebra.sign_rule

    @cached_property
    def dual(self) -> Dual:
        """H*, as :class:`Dual` gives it."""
        return Dual(self.algebra)

    def __call__(self, element: Any) -> Element:
        if not isinstance(element, Element) or element.algebra.base == self:
            return element if isinstance(element, Element) else make(self, terms_of(self, element))
        if self.dual not in element.algebra.tensor_factors:
            element = carried_over(self.algebra, element)
        factors, power, places = element.algebra.tensor_factors, self.algebra.power, list[Any]()
        start, (counit, one) = 0, self.one_basis
        while start < len(factors):
            if (
                not (is_form := factors[start] == self.dual)
                and factors[start : start + power] != self.algebra.tensor_factors
            ):
                terms_of(self.algebra, element)  # which says that it is of another algebra
            places.append((is_form, start if is_form or power == 1 else slice(start, start + power)))
            start += 1 if is_form else power
        terms: Terms = {
            (tuple((keys[k], one) if is_form else (counit, keys[k]) for is_form, k in places), (), ()): value
            for (keys, _, _), value in element.doit(deep=False).raw_terms.items()
        }
        return make(self.tensor_power(len(places)), terms)

    @cached_property
    def r_matrix(self) -> Element:
        r""":math:`R = \sum_x x \otimes \delta(x)`, over a basis of H."""
        counit, one = self.one_basis
        pairs = ((x, *each) for x in all_keys(self.algebra) for each in self.dual.in_basis({x: 1}).items())
        return self.tensor_power(2).element({((counit, x), (f, one)): value for x, f, value in pairs})

    # The structure

    @cached_property
    def term_arithmetic(self) -> Arithmetic:
        """:meta private:"""
        return DerivedArithmetic(self, self.algebra.term_arithmetic)

    def product_on_basis(self, first: Pair, second: Pair, /) -> dict[Pair, Scalar]:
        (f, a), (g, b), total = first, second, dict[Any, Any]()
        forms, elements = self.dual.term_arithmetic.on_basis, self._products
        for (h, c), value in ({(g, a): 1} if g == self.dual.one_basis else self._exchanges[a].get(g, {})).items():
            for (left, x), (right, y) in product(forms(f, h), elements[c, b]):
                add_to(total, (left, right), value * x * y)
        return {key: scalar(each) for key, each in cleaned(total).items()}

    @cached_property
    def _products(self) -> Mapping[Pair, list[tuple[Basis, Any]]]:
        algebra = self.algebra
        if algebra.power == 1:
            return Memo(lambda pair: algebra.term_arithmetic.on_basis(*pair))
        return Memo(lambda pair: [(key, coefficient(each)) for key, each in algebra.product_on_basis(*pair).items()])

    @cached_property
    def _exchanges(self) -> Mapping[Basis, dict[Basis, dict[Pair, Any]]]:
        return Memo(self._exchanged)

    def _exchanged(self, a: Basis) -> dict[Basis, dict[Pair, Any]]:
        """For each form f but the counit, a·f = Σ ± f₁(S⁻¹a₃) f₃(a₁) f₂·a₂, where f₂(x) is read off f(S⁻¹(a₃)·x·a₁)."""
        algebra, rule, rows = self.algebra, self.term_arithmetic.rule, defaultdict[Basis, dict[Any, Any]](dict)
        for (a1, a2, a3), value in _in_three(algebra, a):
            before, after = _inverse_antipode(basis_element(algebra, a3)), basis_element(algebra, a1)
            for x in tracked(self._keys, "drinfeld_double", "basis elements"):
                g1, g2, g3, gx = map(algebra.grade_on_basis, (a1, a2, a3, x))
                # From a₁a₂a₃f₁f₂f₃ to (f₁a₃)(f₃a₁)f₂a₂, and from f₁f₂f₃·a₃·x·a₁ to (f₁a₃)(f₂x)(f₃a₁)
                sign = rule.reordering([g1, g2, g3, g3, gx, g1], [3, 2, 5, 0, 4, 1])
                sign *= rule.reordering([g3, gx, g1, g3, gx, g1], [0, 3, 1, 4, 2, 5])
                values = by_keys(before * basis_element(algebra, x) * after)
                for (f, y), (form, z) in product(values.items(), self.dual.in_basis({x: 1}).items()):
                    add_to(rows[f], (form, a2), sign * coefficient(value) * coefficient(y) * coefficient(z))
        ring = self.term_arithmetic.scalars
        return {f: cleaned(row) if ring is None else ring.settled(cleaned(row)) for f, row in rows.items()}

    def coproduct_on_basis(self, basis: Pair, /) -> dict[tuple[Pair, Pair], Scalar]:
        grade, rule = self.algebra.grade_on_basis, self.term_arithmetic.rule
        forms, elements = self.dual.coproduct_on_basis(basis[0]), self.algebra.coproduct_on_basis(basis[1])
        return {
            ((f2, a1), (f1, a2)): rule.reordering([*map(grade, (f1, f2, a1, a2))], [1, 2, 0, 3]) * x * y
            for ((f1, f2), x), ((a1, a2), y) in product(forms.items(), elements.items())
        }

    def counit_on_basis(self, basis: Pair, /) -> Scalar:
        return self.dual.counit_on_basis(basis[0]) * self.algebra.counit_on_basis(basis[1])

    def antipode_on_basis(self, basis: Pair, /) -> dict[Pair, Scalar]:
        f, a = basis_element(self.dual, basis[0]), basis_element(self.algebra, basis[1])
        sign = self.term_arithmetic.rule.sign(f.grade, a.grade)
        return by_keys(self(self.algebra.antipode(a)) * self(_inverse_antipode(f)) * sign)

    # The basis

    @cached_property
    def _keys(self) -> list[Basis]:
        return all_keys(self.algebra)

    @property
    def one_basis(self) -> Pair:
        return self.algebra.one_basis, self.algebra.one_basis

    def basis_keys(self, degree: int, /) -> Iterator[Pair]:
        return product(() if degree else self._keys, repeat=2)

    def least_dimension(self, degree: int, /) -> int:
        return 0 if degree else len(self._keys) ** 2

    def reduce_key(self, key: Any, /) -> dict[Pair, Scalar]:
        if type(key) is not tuple or len(key) != 2 or not all(each in self._keys for each in key):
            raise ValueError(f"It must be a pair of basis keys of {self.algebra}.")
        return {key: 1}

    def degree_on_basis(self, basis: Pair, /) -> int:
        return 0

    def grade_on_basis(self, basis: Pair, /) -> Grade:
        return self.sign_rule.total(map(self.algebra.grade_on_basis, basis))

    def order_on_basis(self, basis: Pair, /) -> Any:
        return tuple((key != self.algebra.one_basis, self.algebra.order_on_basis(key)) for key in basis)

    @property
    def is_even(self) -> bool:
        return self.algebra.is_even

    @property
    def axioms_proved(self) -> bool:  # type: ignore[override]
        return axioms_are_proved(self.dual)

    def _factors(self, basis: Pair) -> Iterator[tuple[HopfAlgebra, Basis]]:
        factors = zip((self.dual, self.algebra), basis, strict=True)
        return ((algebra, key) for algebra, key in factors if key != algebra.one_basis)

    def text_on_basis(self, basis: Pair, /) -> str:
        return "*".join(algebra.text_on_basis(key) for algebra, key in self._factors(basis)) or "1"

    def latex_on_basis(self, basis: Pair, /) -> str:
        return r"\,".join(algebra.latex_on_basis(key) for algebra, key in self._factors(basis)) or "1"

    def text_of_algebra(self) -> str:
        return f"D({self.algebra})"

    def latex_of_algebra(self) -> str:
        return rf"D\left({self.algebra.latex_of_algebra()}\right)"


def _in_three(algebra: HopfAlgebra, key: Basis) -> Iterator[tuple[tuple[Basis, Basis, Basis], Scalar]]:
    """The terms of (Δ⊗id)Δ."""
    for (left, third), x in algebra.coproduct_on_basis(key).items():
        for pair, y in algebra.coproduct_on_basis(left).items():
            yield (*pair, third), x * y


def _inverse_antipode(x: Element) -> Element:
    """In dimension n the order of S divides 4n, by Radford's formula, or 8n with signs."""
    algebra: Any = x.algebra
    before, count = x, 0
    while not (after := algebra.antipode(before)).equals(x):
        before, count = after, count + 1
        if count % 64 == 0 and count > 8 * len(all_keys(algebra)):
            raise InputError(f"No power of the antipode of {algebra} gives {x!r} back. Try it with check_axioms.")
    return before


def drinfeld_double(algebra: HopfAlgebra) -> DrinfeldDouble:
    r"""The Drinfeld double D(H) of a finite-dimensional Hopf algebra. It has the R-matrix ``r_matrix``.

    Its basis is the products δ(x)·y, for the basis elements δ(x) of the :class:`Dual` and y of H. All have degree 0.
    H is a Hopf subalgebra, and so is the dual with the opposite coproduct. With the signs of the sign rule,

    .. math:: y\,f = \sum f\bigl(S^{-1}(y_{(3)}) \,\cdot\, y_{(1)}\bigr)\; y_{(2)}, \qquad
              R = \sum_x x \otimes \delta(x)

    where the dot is the place of the argument. ``D(y)`` is an element of H or of ``D.dual`` as one of the double D.

    >>> H = hq.SymmetricAlgebra(hq.FiniteSpace(odd="u"))
    >>> D = hq.drinfeld_double(H)
    >>> D.basis(), D.r_matrix
    ([1, u, δ(u), δ(u)*u], 1⊗1 + u⊗δ(u))
    >>> bool(hq.check_r_matrix(D, D.r_matrix))
    True
    """
    all_degrees(require_hopf(algebra, "drinfeld_double"), "The Drinfeld double")
    return DrinfeldDouble(algebra)
