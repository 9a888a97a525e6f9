"""Vertex functions ν: maps that take the product of the fields at a vertex to its value, graded by loop order."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, cast

from hopfqft.algebra.abstract.fields import FieldAlgebra
from hopfqft.algebra.maps.functionals import Functional, ScalarMap, value_on
from hopfqft.algebra.maps.linear_map import Defined, LinearMap, Sum, contents
from hopfqft.algebra.maps.notation import Name
from hopfqft.algebra.maps.pickling import MadeByCall, pickled_as_call
from hopfqft.algebra.raw import Element, Monomial, has_sums, make, terms_of
from hopfqft.foundations.arguments import whole_number
from hopfqft.foundations.cache import with_default_switches
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.plugins import dispatch, register
from hopfqft.foundations.scalars import Scalar, exact
from hopfqft.foundations.sizes import check_size
from hopfqft.recursion.feynman_rules import PolynomialRules, VertexRules
from hopfqft.recursion.operators import with_edges
from hopfqft.recursion.summed_rules import SummedRules, as_local
from hopfqft.recursion.vertex_series import summed_over


class VertexFunction(MadeByCall, Defined, ScalarMap):
    r"""A map from :math:`\mathsf S(V)` to the scalars that is graded by loop order. Calling it adds the orders up.

    .. math:: \nu = \sum_l \nu^l

    It comes from :func:`vertex_function`, :func:`connected_functions` and the functions that transform one. Sums
    and multiples keep the grading.

    >>> nu = hq.vertex_function({0: g * a**4 / 24, 1: e * a**2 / 2})
    >>> nu.at(1)(a**2), nu(a**4), nu.loops
    (e, g, 1)
    """

    domain: FieldAlgebra

    def __init__(
        self,
        orders: Mapping[int, LinearMap],
        *,
        cut: bool = False,
        rules: VertexRules | None = None,
        bare: Callable[[Monomial], Scalar] | None = None,
        name: str = "nu",
    ) -> None:
        super().__init__(Sum([(1, each) for each in orders.values()]), Name(_LETTERS[name], "\\" + name))
        self._orders, self._cut, self._rules, self._bare, self._letter = dict(orders), cut, rules, bare, name
        #: The highest loop order that it has.
        self.loops = max(orders)

    @pickled_as_call
    def at(self, loops: int) -> ScalarMap:
        """The part of one loop order."""
        require_order(self, whole_number(loops, "loops"))
        return cast(ScalarMap, self._orders[loops] if loops in self._orders else Sum([(0, self.domain.counit)]))

    @pickled_as_call
    def without_vacuum(self) -> "VertexFunction":
        """The same map without the vacuum graphs: its value on 1 is 0, as :func:`convolution_exp` requires."""

        def value(order: LinearMap, monomial: Monomial) -> Scalar:
            return value_on(order, monomial) if monomial else 0

        orders = {n: Functional(self.domain, partial(value, f), *f.notation[:2], [f]) for n, f in self._orders.items()}
        return VertexFunction(orders, cut=self._cut, bare=bare_of(self), name=self._letter)


_LETTERS = {"nu": "ν", "sigma": "σ", "tau": "τ", "rho": "ρ", "xi": "ξ"}


def require_order(nu: VertexFunction, loops: int) -> None:
    """Refuse a loop order beyond that at which a function was cut."""
    if nu._cut and loops > nu.loops:
        raise InputError(f"{nu} is known only up to loop order {nu.loops}, and order {loops} is needed.")


@with_default_switches
def rules_of(nu: VertexFunction) -> VertexRules:
    """The Feynman rules of ν, in the form in which Corollary 16 uses them."""
    if nu._rules is None:
        nu._rules = VertexRules(with_edges(nu.domain), nu._orders)
    return nu._rules


def bare_of(nu: VertexFunction) -> Callable[[Monomial], Scalar]:
    """The bare propagator that belongs to ν: that of the field space, unless ν comes from a theory's Feynman rules."""
    return nu._bare or (lambda monomial: rules_of(nu).bare(monomial))


def ingredients(linear_map: LinearMap) -> list[Any]:
    """The leaves of a map's tree: the elements, functions and maps that have no parts.

    A map that lists only these as its parts holds no ``VertexFunction``, and so is not taken for one with loop orders.
    """
    return [each for each in contents(linear_map) if not (isinstance(each, LinearMap) and each.built_from)]


def graded(
    algebra: Any,
    value: Callable[[int, Monomial], Scalar],
    orders: Iterable[int],
    name: str,
    built_from: Sequence[Any],
    **options: Any,
) -> VertexFunction:
    """The vertex function with ``value(order, monomial)`` at the given orders."""
    letter = _LETTERS[name]
    maps = {n: Functional(algebra, partial(value, n), f"{letter}^{n}", rf"\{name}^{{{n}}}", built_from) for n in orders}
    return VertexFunction(maps, name=name, **options)


def from_rules(rules: VertexRules, built_from: Sequence[Any]) -> VertexFunction:
    """The vertex function of rules that were made from a user's elements or functions."""

    def value(order: int, monomial: Monomial) -> Scalar:
        if not rules.shapes.allow(1, len(monomial), order):
            return 0
        terms = rules.legs(monomial)
        return rules.combination((factor, summed_over(rules.vertex(order, key), [1])) for key, factor in terms)

    return graded(rules.algebra, value, sorted({0, *rules.shapes.orders}), "nu", built_from, rules=rules)


@pickled_as_call
def vertex_function(source: Any, /, **rules: Any) -> VertexFunction:
    r"""The paper's ν: the map that takes a product m of fields to the value of a vertex with these legs.

    .. math:: \nu(m) = \text{the Wick contractions that pair the fields of } m \text{ with all those of a term of } L

    So ν includes the propagators on its legs. The source is one of these:

    - An interaction L, with the weight :math:`e^{+L}` in the path integral. It is an even element, and may hold a
      :func:`sum_over`.
    - A :class:`Theory`. Then ``propagator=`` and ``vertex=`` give Feynman rules as in :meth:`Graph.value`. Its
      ``notadpole`` only selects graphs, and is ignored. Its ``external`` fields occur on no internal edge.
    - A map to the scalars, which is taken as it is.
    - A dictionary from loop orders to interactions or maps, as for counterterms.

    >>> hq.vertex_function(e * a * c * d)(a * c * d)
    -e
    """
    result = dispatch("vertex_function", source, **rules)
    if not isinstance(result, VertexFunction):
        raise KindError(f"The vertex_function registered for {type(source).__name__} must return vertex_function(…).")
    return result


@register("vertex_function", VertexFunction)
def _as_it_is(source: VertexFunction, **rules: Any) -> VertexFunction:
    _no_rules(rules)
    return source


@register("vertex_function", Element)
@register("vertex_function", LinearMap)
def _of_order_zero(source: Any, **rules: Any) -> VertexFunction:
    if not isinstance(source, LinearMap) or not any(map(_has_loop_orders, contents(source))):
        return _by_order({0: source}, **rules)
    _no_rules(rules)
    if not isinstance(source, Sum):
        raise InputError(f"{source} hides the loop orders of a graded map. Build it order by order, from f.at(n).")
    parts = [(factor, vertex_function(part)) for factor, part in source.parts]
    cuts = [part.loops for _, part in parts if part._cut]
    top = min(cuts) if cuts else max(part.loops for _, part in parts)
    orders = {n: Sum([(factor, part.at(n)) for factor, part in parts]) for n in range(top + 1)}
    return VertexFunction(orders, cut=bool(cuts), bare=bare_of(parts[0][1]))


def _has_loop_orders(ingredient: Any) -> bool:
    return isinstance(ingredient, VertexFunction) and (ingredient.loops > 0 or ingredient._cut)


@register("vertex_function", Mapping)
def _by_order(sources: Mapping[int, Any], **rules: Any) -> VertexFunction:
    _no_rules(rules)
    sources = {whole_number(order, "A loop order"): source for order, source in sources.items()}
    if not sources or not all(isinstance(source, Element | LinearMap) for source in sources.values()):
        raise KindError("A graded vertex function needs an element or a map for each of its loop orders.")
    if all(isinstance(source, Element) for source in sources.values()):
        return _of_elements(sources)
    orders = {n: vertex_function(each) if isinstance(each, Element) else each for n, each in sources.items()}
    for each in orders.values():
        if each.codomain.power or each.domain.power != 1:
            raise KindError(f"A vertex function goes from an algebra to the scalars, and {each} does not.")
    return VertexFunction(orders)


def _no_rules(rules: Mapping[str, Any]) -> None:
    if rules:
        raise KindError(f"Only a Theory takes Feynman rules such as {next(iter(rules))}=.")


def _of_elements(sources: Mapping[int, Element]) -> VertexFunction:
    algebra = with_edges(next(iter(sources.values())).algebra)
    space = algebra.space
    interaction = {order: terms_of(algebra, source.doit(deep=False)) for order, source in sources.items()}
    for key in (key for terms in interaction.values() for key in terms):
        if key[1]:
            raise InputError("L must be a polynomial in the fields, but it holds an edge with summed labels.")
        if algebra.grade_on_basis(key[0][0]) != algebra.sign_rule.neutral:
            raise InputError(f"L must be even, but its term {make(algebra, {key: 1})} is odd.")
    space.inverse_entries  # noqa: B018 (a wrong propagator is refused here, although the rules never invert it)
    if any(map(has_sums, interaction.values())):
        if not space.labels_alike:
            raise InputError(
                f"L holds a sum whose range is not finite, and the propagator of {space} might single out a label. If "
                "it is one formula in the labels, give the space labels_alike = True."
            )
        local = as_local(algebra, interaction)
        of_theory: VertexFunction | None = dispatch("vertex_function", local) if local else None
        return of_theory or from_rules(SummedRules(algebra, interaction), list(sources.values()))
    couplings = {(order, key[0][0]): value for order, terms in interaction.items() for key, value in terms.items()}
    fields = dict.fromkeys(field for _, monomial in couplings for field in monomial)
    rules = PolynomialRules(algebra, couplings, lambda a: {b: exact(space.propagator(a, b)) for b in fields})
    return from_rules(rules, list(sources.values()))


def orders_up_to(function: Any, loops: int | None) -> dict[int, LinearMap]:
    """The loop orders of a vertex function, up to its highest unless ``loops`` is given."""
    function = vertex_function(function)
    return {n: function.at(n) for n in loop_orders(function.loops if loops is None else loops)}


def loop_orders(loops: Any) -> range:
    """The loop orders from 0 to ``loops``. It refuses so many that a map for each would not fit in memory."""
    check_size("The sum over loop orders", top := whole_number(loops, "loops"), 100)
    return range(top + 1)
