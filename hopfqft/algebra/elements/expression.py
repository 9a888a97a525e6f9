"""SymPy's operations on an element, such as ``subs``, ``diff`` and ``series``.

SymPy's own versions see only the coefficients, and know nothing of the fields and their signs. So each operation is
either redefined here or refused.
"""

import dataclasses
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NoReturn, Self

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.logic import fuzzy_and
from sympy.matrices.expressions.matexpr import MatrixElement

from hopfqft.algebra.arithmetic.coefficients import expanded
from hopfqft.algebra.arithmetic.terms import Terms, has_edges, is_explicit, scaled
from hopfqft.algebra.elements import special_labels
from hopfqft.algebra.elements.changes import (
    Change,
    exact_substitution,
    expansion,
    in_variables,
    require_same_algebra,
    substitution,
)
from hopfqft.algebra.elements.hidden import with_edges_seen
from hopfqft.algebra.elements.substitution import (
    keeping_grades,
    single_generator,
    with_generators_replaced,
)
from hopfqft.algebra.elements.support import as_coefficient, labels_in, relabelled, separated, space_of
from hopfqft.algebra.elements.vanishing import terms_vanish
from hopfqft.algebra.parent import GradedAlgebra
from hopfqft.foundations.binders import apart_from, simplified
from hopfqft.foundations.display import Displayed
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.scalars import refuse_residues, symbolic
from hopfqft.spaces.bound import Bound

#: What SymPy's function ``expand`` passes on to the method.
_PLAIN_HINTS = {"modulus": None} | dict.fromkeys(
    ["deep", "power_base", "power_exp", "mul", "log", "multinomial", "basic"], True
)


class GradedExpression(sp.Expr):  # type: ignore[misc]
    """An expression whose ``args`` are a support, which holds the labels, and then the coefficients."""

    algebra: GradedAlgebra
    raw_terms: Terms
    #: The same element with the conditions that contracted δ's have left, if there are any.
    _exact: Any = None
    #: Whether an operation on a symbol of the propagator has written formal edges out to give it.
    _had_edges = False

    @property
    def exact_terms(self) -> Terms:
        """The raw terms with those conditions.

        :meta private:
        """
        return self.raw_terms if self._exact is None else self._exact.raw_terms

    def _like(self, terms: Terms, exact: Terms | None = None) -> Any:
        raise NotImplementedError

    def _terms_of(self, value: Any, *, base: bool = False) -> Terms:
        raise NotImplementedError

    @property
    def _labels(self) -> tuple[sp.Basic, ...]:
        return labels_in(self.algebra, self.raw_terms)

    @property
    def _coefficients(self) -> list[sp.Expr]:
        return list(map(symbolic, self.raw_terms.values()))

    @property
    def free_symbols(self) -> set[sp.Basic]:
        return {each for each in super().free_symbols if type(each) is not Bound or each.is_open}

    def _separated(self) -> list[tuple[Any, sp.Expr]]:
        terms = separated(self.raw_terms.items())
        return [(self._like(basis), symbolic(value)) for basis, value in terms]

    def _changed(self, change: Change | Callable[[Any], Any]) -> Self:
        change = change if isinstance(change, Change) else Change(change)
        if self._exact is None or change.olds is not None:
            result = self._like(change.applied(self.algebra, self.exact_terms))
        else:
            exact = change.beside_conditions(self.algebra, self.exact_terms)
            result = self._like(change.applied(self.algebra, self.raw_terms), exact)
        if result and (self._had_edges or (change.touches and self._loses_edges(change.touches))):
            result._had_edges = True
        return result  # type: ignore[no-any-return]

    def _loses_edges(self, touches: Callable[[sp.Expr], bool]) -> bool:
        edges = self.algebra.term_arithmetic.edges
        return bool(edges and edges.symbols and has_edges(self.raw_terms) and any(map(touches, edges.symbols)))

    # Other forms of the coefficients

    def expand(self, *arguments: Any, **hints: Any) -> Self:
        def change(each: Any) -> Any:
            return each.expand(*arguments, **hints) if isinstance(each, sp.Expr) else each

        on_label = change if hints.get("deep", True) and not hints.get("modulus") else None
        is_plain = not arguments and _PLAIN_HINTS.items() >= hints.items()
        return self._changed(Change(change, on_label, on_raw=expanded if is_plain else None))

    def _eval_simplify(self, **options: Any) -> Self:
        return self._changed(lambda each: simplified(each, **options))

    simplify = _eval_simplify

    def _eval_factor(self, **options: Any) -> Self:
        return self._changed(sp.factor)

    def _eval_evalf(self, precision: int) -> Self:
        return self._changed(lambda each: each._evalf(precision))

    def evalf(self, n: int = 15, subs: Any = None, **options: Any) -> Self:
        subs = dict(subs or {})
        self._require_scalars(subs, "given a float")
        require_same_algebra(self.algebra, lambda each: each.has(*subs), lambda each: each.subs(subs))
        return (self.subs(subs) if subs and self._hides_something() else self)._changed(
            lambda each: each.evalf(n, subs=subs, **options)
        )

    n = evalf

    def _hides_something(self) -> bool:
        return not is_explicit(self.raw_terms) or any(each.has(sp.Sum) for each in self._coefficients)

    def collect(self, syms: Any, *arguments: Any, **options: Any) -> Self:
        """An element is collected in its fields already, so only symbols are left to collect in."""
        symbols = [s for s in (syms if sp.utilities.iterables.iterable(syms) else [syms]) if not _is_element(s)]
        if len(arguments) > 1 or options.get("evaluate") is False:
            _refuse("collect with evaluate=False")
        return self._changed(lambda each: sp.collect(each, symbols, *arguments, **options))

    def getO(self) -> Any:
        orders = [order for each in self._coefficients if (order := each.getO()) is not None]
        return sp.Add(*orders) if orders else None

    # Calculus

    def _require_scalars(
        self, variables: Iterable[Any], action: str = "differentiated, integrated or expanded"
    ) -> None:
        """What is done to the coefficients alone would be wrong for a generator, or a variable in a label."""
        for variable in sp.flatten(list(variables)):
            if _is_element(variable):
                raise KindError(
                    f"{variable!r} is no scalar. Replace it with subs, or differentiate with hq.derivative."
                )
            is_variable = isinstance(variable, sp.Basic) and not variable.is_number
            if is_variable and any(label.has(variable) for label in self._labels):
                raise InputError(f"{variable} is in a label, and fields cannot be {action} in their labels.")

    def _only_symbol(self) -> tuple[sp.Symbol, ...]:
        if len(self.free_symbols) > 1:
            raise InputError(f"Say which variable is meant in {self!r}.")
        return tuple(self.free_symbols) or (sp.Dummy(),)

    def _near(self, name: str, x: Any, point: Any, *arguments: Any, side: str | None = None, **options: Any) -> Self:
        [x] = self._only_symbol() if x is None else [x]
        self._require_scalars([x])
        return self._changed(
            expansion(self.algebra, lambda each: getattr(each, name)(x, point, *arguments, **options), x, point, side)
        )

    def diff(self, *variables: Any, **options: Any) -> Self:
        variables = variables or self._only_symbol()
        own = [each[0] if isinstance(each, tuple | list | sp.Tuple) else each for each in variables]
        self._require_scalars(own)
        change = in_variables(lambda each: each.diff(*variables, **options), own, *variables)
        # By an entry of an array, SymPy's derivative has the δ that finds it in a sum.
        unseen = (each for each in change.variables if not isinstance(each, sp.Indexed | MatrixElement))
        return self._changed(dataclasses.replace(change, variables=tuple(unseen)))

    def _eval_derivative(self, symbol: sp.Symbol) -> Self:
        return self.diff(symbol)

    def _eval_derivative_n_times(self, symbol: sp.Symbol, n: Any) -> Self:
        return self.diff((symbol, n))

    def _eval_Integral(self, *limits: Any, **options: Any) -> Self:
        limits = limits or self._only_symbol()
        variables = [each[0] if isinstance(each, tuple | list | sp.Tuple) else each for each in limits]
        self._require_scalars(variables)
        sums = sp.Tuple(*self._coefficients).atoms(sp.Sum)
        if any(end.has(*variables) for each in sums for limit in each.limits for end in limit[1:]):
            raise InputError("A sum cannot be integrated in the end of its range. Do the sum first, with doit().")
        judge = partial(special_labels.of_integral, variables=variables)
        return self._changed(
            in_variables(lambda each: sp.Integral(each, *limits, **options), variables, *limits, judge=judge)
        )

    def series(self, x: Any = None, *arguments: Any, **options: Any) -> Self:
        if arguments[1:2] == (None,) or options.get("n", 0) is None:
            _refuse("series with n=None")
        return self._near("series", x, *arguments or [options.pop("x0", 0)], **options)

    def nseries(self, x: Any = None, *arguments: Any, **options: Any) -> Self:
        return self._near("nseries", x, *arguments or [options.pop("x0", 0)], **options)

    def limit(self, x: Any, xlim: Any, dir: str = "+") -> Self:
        return self._near("limit", x, xlim, dir, side=dir)

    def taylor_term(self, n: Any, x: Any, *previous_terms: Any) -> Self:
        return self.diff(x, n).subs(x, 0) * x**n / sp.factorial(n)  # type: ignore[no-any-return]

    def _eval_is_meromorphic(self, x: Any, a: Any) -> NoReturn:
        raise KindError("SymPy's limit and is_meromorphic do not know elements. Use the method: element.limit(x, 0).")

    # Substitution

    def subs(self, *arguments: Any, **options: Any) -> Any:
        """Substitute in coefficients and labels, or replace generators by elements of the same grade.

        A number stands for a label, and never for a numeric factor.

        >>> (a * c * d).subs({c: d, d: c}, simultaneous=True)
        -a*c*d
        """
        pairs = arguments[0] if len(arguments) == 1 else [arguments]
        pairs = pairs.items() if isinstance(pairs, Mapping) else pairs if isinstance(pairs, list | tuple | set) else ()
        refuse_residues(new for pair in pairs for new in pair)
        if len(arguments) == 1 and options.get("simultaneous"):
            rule = dict(arguments[0])
            if _names_fields(rule):
                return self.xreplace(rule)
            arguments = (rule,)
        return super().subs(*arguments, **options)

    def _subs(self, old: Any, new: Any, **hints: Any) -> Any:
        if _names_fields([old]) or getattr(old, "is_Number", False):
            return self.xreplace({old: new})

        def change(each: sp.Basic) -> sp.Basic:
            if isinstance(old, sp.FunctionClass) and callable(new) and each.has(ExprWithLimits):
                return apart_from(each, new).replace(old, new)  # SymPy's subs fails on these
            return apart_from(each, new)._subs(old, new, **hints)

        return self._changed(substitution(self.algebra, [old], change, change))

    def _xreplace(self, rule: Mapping[Any, Any]) -> tuple[Any, bool]:
        if not isinstance(rule, dict) or not _names_fields(rule):
            return self._changed(exact_substitution(self.algebra, rule)), True
        if whole := [new for old, new in rule.items() if _is_element(old) and old == self]:
            return whole[0], True
        if not all(map(_is_element, rule)):
            raise InputError("Replace generators and symbols in two steps, not at the same time.")
        return self._with_generators(rule), True

    def _with_generators(self, rule: Mapping[Any, Any]) -> Any:
        base, images = self.algebra.base, {}
        if base.term_arithmetic.alphabet is None:
            raise KindError(f"{base} has no free generators to substitute. Use linear_map, or algebra_map on a factor.")
        for old, new in rule.items():
            if old.algebra != base or (generator := single_generator(old.raw_terms)) is None:
                raise InputError(f"Only a generator of {base} can be substituted, not {old!r}.")
            if isinstance(new, sp.Dummy) and not new.is_commutative:
                raise KindError(
                    f"SymPy treats {old!r} as a symbol here, as collect and solve do, which would lose its signs. An "
                    "element is collected in its fields already: read it with terms() or coeff()."
                )
            images[generator] = keeping_grades(base, base, generator, self._terms_of(new, base=True), old._like)
        return self._like(with_generators_replaced(self.algebra, self.exact_terms, images))

    def replace(self, query: Any, value: Any, *arguments: Any, **options: Any) -> Any:
        if _names_fields([query]) or isinstance(query, int | sp.Number):
            return self.xreplace({query: value})

        def without_capture(each: sp.Basic) -> sp.Basic:
            if not each.has(ExprWithLimits):
                return each
            # Only a trial shows which symbols a function brings in.
            return apart_from(each, query, value, each.as_dummy().replace(query, value, exact=options.get("exact")))

        def replaced(each: sp.Basic) -> sp.Basic:
            return without_capture(each).replace(query, value, exact=options.get("exact"))

        change = substitution(self.algebra, [query], replaced, replaced)
        if _matches_only_scalars(query) and not arguments and options.keys() <= {"exact"}:
            return self._changed(change)
        element = self
        require_same_algebra(self.algebra, lambda each: replaced(each) != each, replaced)
        if self._hides_something():
            terms, checked = change.prepared(self.algebra, self.raw_terms)
            element = self._like(terms)
            list(map(checked, element._coefficients))  # which refuses what would be wrong for some label
        if any(each.has(ExprWithLimits) for each in element._coefficients):
            element = element._changed(without_capture)
        return sp.Expr.replace(element, query, value, *arguments, **options)

    # Questions

    def has(self, *patterns: Any) -> bool:
        """Whether a symbol occurs in a coefficient or a label, or a monomial divides a factor of some term."""
        return bool(self._has(sp.core.traversal.iterargs, *patterns))

    def _has_matcher(self) -> Callable[[Any], bool]:
        def is_in(other: Any) -> bool:
            if _is_element(other) and other == self:
                return True
            if not _is_element(other) or self.algebra not in other.algebra.tensor_factors or len(self.raw_terms) != 1:
                return False
            [((wanted,), _, _)] = self.raw_terms
            if not is_explicit(self.raw_terms) or not wanted:
                return False
            places = [k for k, base in enumerate(other.algebra.tensor_factors) if base == self.algebra]
            return any(
                self.algebra.term_arithmetic.occurs(wanted, factors[k])
                for factors, _, _ in other.raw_terms
                for k in places
            )

        return is_in

    def has_xfree(self, s: set[Any]) -> bool:
        return self.has(*filter(_is_element, s)) or bool(super().has_xfree(s))

    def find(self, query: Any, group: bool = False) -> Any:
        return _refuse("search for a field") if _is_element(query) else super().find(query, group)

    def count(self, query: Any) -> Any:
        return _refuse("count of a field") if _is_element(query) else super().count(query)

    def equals(self, other: Any, failing_expression: bool = False) -> bool | None:
        """Whether two elements are equal, with edges written out and coefficients simplified; ``None`` if unknown."""
        return terms_vanish(self.algebra, (self - other).raw_terms, space_of(self.algebra))

    def _seen(self, symbols: Iterable[Any]) -> list[sp.Expr]:
        """The coefficients, with the edges that depend on these symbols written out."""
        terms = with_edges_seen(self.algebra.term_arithmetic, self.raw_terms, lambda each: each.has(*symbols))
        return list(map(symbolic, relabelled(self.algebra, terms, {}).values()))

    def is_constant(self, *wrt: Any, **flags: Any) -> bool | None:
        if any(map(_is_element, wrt)):
            return not self.has(*wrt) and self.is_constant(*(s for s in wrt if not _is_element(s)), sp.Dummy())
        if any(label.has(*wrt) if wrt else label.free_symbols for label in self._labels):
            return False
        return fuzzy_and(each.is_constant(*wrt, **flags) for each in self._seen(wrt or self.free_symbols))  # type: ignore[no-any-return]

    def _of_all_coefficients(self, question: str, symbols: Iterable[Any]) -> bool | None:
        if any(label.has(*symbols) for label in self._labels):
            return None
        scalars = [each for each in symbols if not _is_element(each)] or [sp.Dummy()]
        return fuzzy_and(getattr(each, question)(*scalars) for each in self._seen(scalars))  # type: ignore[no-any-return]

    def is_polynomial(self, *syms: Any) -> bool | None:
        return self._of_all_coefficients("is_polynomial", syms or self.free_symbols)

    def is_rational_function(self, *syms: Any) -> bool | None:
        return self._of_all_coefficients("is_rational_function", syms or self.free_symbols)

    def is_algebraic_expr(self, *syms: Any) -> bool | None:
        return self._of_all_coefficients("is_algebraic_expr", syms or self.free_symbols)

    # Parts

    def as_ordered_terms(self, order: Any = None, data: bool = False) -> list[Any]:
        if data:
            _refuse("as_ordered_terms with data=True")
        return [self._like({key: self.raw_terms[key]}) for key in self.args[0].monomials]

    def as_coefficients_dict(self, *syms: Any) -> dict[Any, Any]:
        parts: dict[Any, Any] = defaultdict(int)
        for basis, each in self._separated():
            for rest, factor in each.as_coefficients_dict(*syms).items():
                parts[basis._like(scaled(basis.raw_terms, as_coefficient(rest)))] += factor
        return parts

    def as_independent(self, *deps: Any, **hint: Any) -> tuple[Any, Any]:
        """As a sum if there are several terms or ``as_Add`` says so, and otherwise as a product."""
        as_sum = hint.get("as_Add")
        terms = self._separated()
        if len(terms) != 1 if as_sum is None else as_sum:
            parts = (
                0 if basis.has(*deps) else basis * each.as_independent(*deps, as_Add=True)[0] for basis, each in terms
            )
            free = sum(parts, self._like({}))
            return free, self - free
        if len(terms) != 1:
            return (sp.S.One, self) if self.has(*deps) else (self, sp.S.One)
        [(basis, each)] = terms
        free, rest = each.as_independent(*deps, as_Add=False)
        return (free, rest * basis) if basis.has(*deps) else (free * basis, rest)


def _is_element(value: Any) -> bool:
    return isinstance(value, GradedExpression)


def _matches_only_scalars(query: Any) -> bool:
    """Whether a query of ``replace`` is a function, or a pattern that starts with a symbol or a function."""
    is_call = isinstance(query, sp.Function | sp.Indexed) and not isinstance(query, sp.WildFunction)
    return is_call or isinstance(query, sp.FunctionClass) or type(query) in (sp.Symbol, sp.Dummy)


def _names_fields(olds: Iterable[Any]) -> bool:
    """Whether something is to be put in place of elements."""
    for old in olds:
        if isinstance(getattr(old, "shown", old), Displayed):
            raise KindError(
                f"{old} is no element, and cannot be substituted. To replace a whole field, use algebra_map."
            )
    return any(map(_is_element, olds))


def _refuse(operation: str) -> NoReturn:
    advice = (
        "A conjugation is antilinear, so each coefficient must be conjugated too"
        if operation in ("adjoint", "conjugate", "Abs", "as_real_imag")
        else "For a series, use hq.exp, hq.log or hq.inverse"
    )
    raise KindError(
        f"This needs SymPy's {operation}, which does not apply to an element. Work on its terms(), and their "
        f"coefficients. {advice}."
    )


def _on_coefficients(name: str) -> Callable[..., Any]:
    def method(self: GradedExpression, *arguments: Any, **options: Any) -> Any:
        return self._changed(lambda each: getattr(each, name)(*arguments, **options))

    method.__name__, method.__doc__ = name, f"SymPy's ``{name}`` of each coefficient."
    return method


def _refused(name: str) -> Callable[..., Any]:
    return lambda *arguments, **options: _refuse(name.removeprefix("_eval_").strip("_"))


_ON_COEFFICIENTS = (
    "apart cancel combsimp factor gammasimp normal nsimplify powsimp radsimp ratsimp refine removeO rewrite separate "
    "together trigsimp"
)
_REFUSED = (
    "as_coeff_exponent as_coefficient as_leading_term as_poly as_real_imag as_terms aseries dir extract_additively "
    "extract_multiplicatively fourier_series fps invert is_hypergeometric leadterm lseries primitive round "
    "_eval_Abs _eval_adjoint _eval_conjugate _eval_transpose __mod__ __rmod__ __floordiv__ __rfloordiv__ "
    "__divmod__ __rdivmod__ __rpow__ __round__ __lt__ __le__ __gt__ __ge__"
)
for _name in _ON_COEFFICIENTS.split():
    setattr(GradedExpression, _name, _on_coefficients(_name))
for _name in _REFUSED.split():
    setattr(GradedExpression, _name, _refused(_name))
