"""A user's own maps: on basis elements, or on generators as algebra maps and graded derivations."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from hopfqft.algebra.element import Element
from hopfqft.algebra.graded import GradedAlgebra
from hopfqft.algebra.maps import LinearMap
from hopfqft.algebra.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.terms import Key, Terms, accumulate
from hopfqft.foundations.errors import InputError, KindError

Images: TypeAlias = Callable[[Element], Any] | Mapping[Element, Any]


class _FromFunction(LinearMap):
    def __init__(self, domain: GradedAlgebra, codomain: GradedAlgebra, function: Any, name: str | None) -> None:
        if not callable(function):
            raise KindError(f"A map is given by a function of one element, not by {function!r}.")
        own_name = getattr(function, "__name__", "")
        super().__init__(domain, codomain, name=name or (own_name if own_name.isidentifier() else "f"))
        self._function = function

    def on_basis(self, monomial: Element, /) -> Any:
        return self._function(monomial)


def linear_map(
    domain: GradedAlgebra, codomain: GradedAlgebra, function: Callable[[Element], Any], *, name: str | None = None
) -> LinearMap:
    r"""The linear map with the given values on basis elements. It may be odd.

    .. math:: f\Bigl(\sum_k c_k m_k\Bigr) = \sum_k c_k\, \text{function}(m_k)

    >>> times_c = hq.linear_map(S, S, lambda monomial: c * monomial)
    >>> hq.tensor(S.identity, times_c)(hq.tensor(d, a))
    -d⊗a*c
    """
    return _FromFunction(domain, codomain, function, name)


class _FromGenerators(LinearMap):
    """A map that follows from its values on generators. A dictionary leaves the others to ``default``."""

    def __init__(
        self, domain: GradedAlgebra, codomain: GradedAlgebra, images: Images, default: Any, name: str | None
    ) -> None:
        if not isinstance(domain, PolynomialHopfAlgebra):
            raise KindError(f"{domain} is not free on generators, so their values define no map. Use linear_map.")
        function: Any = images
        if isinstance(images, Mapping):
            for generator in images:
                if not isinstance(generator, Element) or len(domain._coerce(generator).key) != 1:
                    raise InputError(f"{generator!r} is not a generator. For fields that take labels, give a function.")
            table = dict(images)
            self._ingredients = [*table, *table.values()]
            function = lambda generator: table[generator] if generator in table else default(generator)  # noqa: E731
        self._values = _FromFunction(domain, codomain, function, name)
        super().__init__(domain, codomain, name=str(self._values))

    def on_basis(self, monomial: Element, /) -> Any:
        return self(monomial)

    def _on_generator(self, generator: Any) -> Terms:
        return self._values._on_key((((generator,),), ()))


class _AlgebraMap(_FromGenerators):
    def _on_key(self, key: Key) -> Terms:
        total: Terms = {self.codomain._one_key: 1}
        for generator in key[0][0]:
            image, grade = self._on_generator(generator), self.domain.grade_on_basis((generator,))
            if any(
                self.codomain._grade(term) != grade if term[0] else grade != self.domain.sign_rule.neutral
                for term in image
            ):
                raise InputError(
                    f"An algebra map must keep grades, but it takes {self.domain.text_on_basis((generator,))} "
                    f"to {self.codomain._result(image)!r}."
                )
            total = self.codomain._multiply(total, image)
        return total


def algebra_map(
    domain: GradedAlgebra, codomain: GradedAlgebra, images: Images, *, name: str | None = None
) -> LinearMap:
    r"""The algebra map with the given values on generators, which must keep their grades.

    .. math:: f(ab) = f(a)\,f(b), \qquad f(1) = 1

    ``images`` is a function of a generator, or a dictionary that leaves the other generators as they are.

    >>> hq.algebra_map(S, S, {a: a + 1, c: d, d: c})(a * c * d)
    -c*d - a*c*d
    """
    result = _AlgebraMap(domain, codomain, images, lambda generator: generator, name)
    if not codomain.commutative:
        raise KindError(f"The generators commute, so their values must. {codomain} is not commutative; use linear_map.")
    result._multiplicative = not codomain.power or codomain.base._is_constructed()
    return result


class _Derivation(_FromGenerators):
    def _on_key(self, key: Key) -> Terms:
        algebra, [basis] = self.domain, key[0]
        total: Terms = {}
        for position, generator in enumerate(basis):
            before, rest = basis[:position], basis[:position] + basis[position + 1 :]
            # Bring the generator to the front, where the derivation has nothing to pass.
            sign = algebra.sign_rule.sign(algebra.grade_on_basis((generator,)), algebra.grade_on_basis(before))
            accumulate(total, algebra._multiply(self._on_generator(generator), {((rest,), ()): sign}).items())
        return total


def derivation(algebra: GradedAlgebra, images: Images, *, name: str | None = None) -> LinearMap:
    r"""The graded derivation with the given values on generators. It is odd where it changes the grade.

    .. math:: D(ab) = D(a)\,b + \chi(|D|, |a|)\; a\,D(b)

    ``images`` is a function of a generator, or a dictionary that sends the other generators to 0.

    >>> hq.derivation(S, {d: 1})(a * c * d)
    -a*c
    """
    return _Derivation(algebra, algebra, images, lambda generator: 0, name)
