"""The graded commutator, in the algebra's own product or in another."""

from collections import defaultdict
from collections.abc import Callable
from operator import mul
from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.raw import Element, Terms, exact_terms_of, presuming
from hopfqft.foundations.errors import KindError
from hopfqft.spaces.signs import Grade


def commutator(x: Any, y: Any, *, product: Callable[[Element, Element], Any] | None = None) -> Element:
    r"""The graded commutator of two elements: the anticommutator if both are odd. It is bilinear.

    .. math:: [x, y] = x\,y - \chi(|x|, |y|)\; y\,x

    ``product`` is another product, such as a :func:`twisted_product`: a map from two tensor factors to one, or a
    function of two elements.

    >>> hq.commutator(c, d)
    0
    >>> star = hq.twisted_product(S, sp.Matrix([[0, 0, 0], [0, 0, 1], [0, 0, 0]]))
    >>> hq.commutator(c, d, product=star)
    1
    """
    if isinstance(x, LinearMap) or isinstance(y, LinearMap):
        raise KindError("commutator takes elements, not maps. For maps, write f @ g - g @ f, with + if both are odd.")
    if not (elements := [each for each in (x, y) if isinstance(each, Element)]):
        raise KindError(f"commutator takes elements of an algebra, but neither {x!r:.100} nor {y!r:.100} is one.")
    if not (product is None or callable(product)):
        raise KindError(f"product must be a map or a function of two elements, not {product!r:.100}.")
    algebra, times = elements[0].algebra, mul if product is None else product
    sign, left, right = algebra.term_arithmetic.rule.sign, _by_grade(algebra, x), _by_grade(algebra, y)
    parts = (times(u, w) - sign(g, h) * times(w, u) for g, u in left.items() for h, w in right.items())
    return sum(parts, algebra.zero)


def _by_grade(algebra: GradedAlgebra, value: Any) -> dict[Grade, Element]:
    parts: dict[Grade, Terms] = defaultdict(dict)
    for key, each in exact_terms_of(algebra, value).items():
        parts[algebra.term_arithmetic.grade(key[0])][key] = each
    return {grade: presuming(algebra, terms) for grade, terms in parts.items()}
