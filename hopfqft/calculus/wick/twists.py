"""The Laplace pairing of a form, the product that it twists, and the map between normal and time ordering."""

from collections import defaultdict
from typing import Any

from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.functionals import ScalarMap
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.maps.notation import Name
from hopfqft.algebra.raw import Element, Terms, basis_terms, combination, exact_terms_of, is_explicit, presuming
from hopfqft.calculus.wick.contractions import ContractionMap
from hopfqft.calculus.wick.forms import Form
from hopfqft.foundations.collector import collector_paused


class _TwistedProduct(ContractionMap):
    powers, notation = (2, 1), Name("⋆", r"{\star}")

    def __call__(self, argument: Any, *more: Any) -> Element:
        """Two factors are multiplied as they are: their tensor product would be the longest part of the work."""
        other: Any = more[0] if len(more) == 1 else None
        if type(argument) is type(other) is Element and argument.algebra.power == other.algebra.power == 1:
            first, second = exact_terms_of(self.codomain, argument), exact_terms_of(self.codomain, other)
            if is_explicit(first) and is_explicit(second):
                with collector_paused(len(first) * len(second) > 100):
                    return presuming(self.codomain, self.contractions.product(first, second))
        return super().__call__(argument, *more)

    def plain_image(self, terms: Terms) -> Terms:
        by_right: dict[Any, Terms] = defaultdict(dict)
        for ((left, right), _, _), value in terms.items():
            by_right[right][(left,), (), ()] = value
        product = self.contractions.product
        return combination([(1, product(lefts, basis_terms(right))) for right, lefts in by_right.items()])


def twisted_product(algebra: HopfAlgebra, form: Any = None, *, labels_alike: bool = False) -> LinearMap:
    r"""The associative product in which each field on the left may contract with one on the right: Wick's theorem.

    .. math:: a \circ u = a\,u + \sum_b \text{form}(a, b)\, \frac{\partial u}{\partial b}, \qquad
              u \circ w = \sum \pm\, u_{(1)} w_{(1)}\, (u_{(2)} \mid w_{(2)})

    Here a is a generator, the derivative is from the left, and (· | ·) is the :func:`laplace_pairing`. It is a map from
    two tensor factors to one, and takes them as two arguments.

    The ``form`` must be even, and by default it is the propagator. It is a function of two generators or, on a finite
    space, a matrix with form(a, b) in row a and column b. ``labels_alike=True`` promises that a function commutes with
    substituting labels, which lets the map act under a sum over a symbolic range.

    >>> star = hq.twisted_product(S)
    >>> star(a**2, a**2)
    2 + 4*a**2 + a**4
    >>> clifford = hq.twisted_product(S, sp.diag(0, 1, 1))
    >>> clifford(c, c), clifford(c * d, c * d)
    (1, -1)
    """
    return _TwistedProduct(Form(algebra, form, labels_alike=labels_alike))


class LaplacePairing(ContractionMap, ScalarMap):
    powers, notation = (2, 0), Name("(·|·)", r"(\cdot \mid \cdot)")

    def plain_image(self, terms: Terms) -> Terms:
        return self.contractions.pairing(terms)


def laplace_pairing(algebra: HopfAlgebra, form: Any = None, *, labels_alike: bool = False) -> LaplacePairing:
    r"""The sum over all ways to pair each field on the left with one on the right: ε of the :func:`twisted_product`.

    .. math:: (a_n \cdots a_1 \mid b_1 \cdots b_n) = \sum_\pi \pm \prod_i \text{form}(a_i, b_{\pi(i)})

    That is a permanent for bosons, and a determinant for fermions. The arguments are those of :func:`twisted_product`.

    >>> pairing = hq.laplace_pairing(S)
    >>> pairing(a**3, a**3), pairing(c * d, c * d), pairing(a**3, a)
    (6, -1, 0)
    """
    return LaplacePairing(Form(algebra, form, labels_alike=labels_alike))


class _WickMap(ContractionMap):
    powers, notation = (1, 1), Name("W", "W")

    def plain_image(self, terms: Terms) -> Terms:
        return self.contractions.ordered(terms)


def wick_map(algebra: HopfAlgebra, form: Any = None, *, labels_alike: bool = False) -> LinearMap:
    r"""A time-ordered product as a sum of normal-ordered ones: any pairs of its fields may contract.

    .. math:: W(a_1 \cdots a_n) = a_1 \circ \cdots \circ a_n

    The arguments are those of :func:`twisted_product`, but the form must also be graded symmetric. The opposite form
    gives the inverse, which is normal ordering. For the propagator, ε∘W is the :func:`free_expectation`.

    >>> hq.wick_map(S)(a**4 + c * d)
    4 + 6*a**2 + c*d + a**4
    >>> hq.wick_map(S, lambda u, w: -S.space.propagator(u, w))(a**4)
    3 - 6*a**2 + a**4
    """
    return _WickMap(Form(algebra, form, symmetric=True, labels_alike=labels_alike))
