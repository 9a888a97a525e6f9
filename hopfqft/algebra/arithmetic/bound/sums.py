"""Binding labels, which brings a sum to its canonical form, and writing finite sums out."""

from collections.abc import Iterable, Sequence
from itertools import count
from math import prod
from typing import Any, TypeAlias

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits

from hopfqft.algebra.arithmetic.bound.contraction import cancelled, fixed_by_delta, kernels
from hopfqft.algebra.arithmetic.bound.naming import Naming
from hopfqft.algebra.arithmetic.bound.renaming import Renamer, Renaming, parts, symbols_in
from hopfqft.algebra.arithmetic.coefficients import Coefficient, definite, renewed
from hopfqft.algebra.arithmetic.edges import EdgeSums
from hopfqft.algebra.arithmetic.terms import SCALAR, Key, Terms, accumulate, cleaned, has_sums
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.connectivity import connected_parts
from hopfqft.foundations.errors import InputError, LimitError
from hopfqft.foundations.notation import unused_symbols
from hopfqft.foundations.sizes import check_size, check_steps
from hopfqft.spaces.bound import Bound, Span, Within, bound_in, checked_span, length

Labels: TypeAlias = tuple[Bound, ...]

_MOST_LABELS = 64
#: A sum within a coefficient is written out at once if it has at most so many terms.
_SHORT = 1000
_EVERYWHERE = (-sp.oo, sp.oo)


class LabelSums:
    """Sums over labels in one algebra. Without ``edges`` no field has labels, and only scalars are summed."""

    def __init__(self, edges: EdgeSums | None) -> None:
        self.edges = edges
        self.renamer = Renamer(edges.space, edges.arithmetic.alphabet) if edges else Renamer(None, None)
        self._naming = Naming(self.renamer)
        self._known = Memo[Any, Terms](lambda term: self._bound(*term), 500_000)

    def held_by(self, key: Key) -> set[Bound]:
        """The bound labels of its fields."""
        factors = key[0] if self.edges else ()
        return {each for basis in factors for field in basis for label in field.labels for each in bound_in(label)}

    def bound(self, terms: Iterable[tuple[Key, Coefficient]], labels: Labels) -> Terms:
        """The sum over the labels, of terms that list none."""
        total: Terms = {}
        for key, value in terms:
            self.add_bound(total, key, value, labels)
        return cleaned(total)

    def add_bound(self, total: Terms, key: Key, value: Coefficient, labels: Labels) -> None:
        is_held = not self.held_by(key).isdisjoint(labels)
        for part, factor in parts(definite(value) if labels else value, labels):
            terms = self._known[key if is_held else SCALAR, part, labels].items()
            accumulate(total, terms if is_held else [(key, each) for _, each in terms], factor)

    def rebound(self, terms: Terms, renaming: Renaming = (), more: Labels = ()) -> Terms:
        """Terms that something has changed, in canonical form again: after a renaming, and summed over more labels."""
        total: Terms = {}
        for key, value in terms.items():
            own = key[2]
            labels: Any = (*(dict(renaming).get(each, each) for each in own), *more)
            term = summand(key), definite(value) if renaming else value
            for each in self.renamer.term(*term, renaming) if renaming else [term]:
                self.add_bound(total, *each, labels)
        return cleaned(total)

    def over(self, terms: Terms, limits: Sequence[tuple[sp.Symbol, Span]]) -> Terms:
        """The sum over free symbols."""
        taken = max((len(key[2]) for key in terms), default=0)
        labels = tuple(Bound(taken + n, span) for n, (_, span) in enumerate(limits))
        return self.rebound(terms, tuple(zip((symbol for symbol, _ in limits), labels, strict=True)), labels)

    def scalar(self, expression: sp.Expr) -> sp.Expr:
        """With each of its sums over labels in canonical form."""

        def canonical(each: sp.Expr) -> sp.Expr:
            return sp.sympify(self._known[SCALAR, each, ()].get(SCALAR, 0))

        return expression.xreplace({x: canonical(x) for x in expression.atoms(sp.Sum, sp.Integral) if _limits(x, ())})

    def short_sums_done(self, expression: sp.Expr) -> sp.Expr:
        """With the sums written out whose ranges have become short."""
        sizes = {x: [length(span) for _, span in _limits(x, ())] for x in expression.atoms(sp.Sum)}
        short = (x for x, own in sizes.items() if own and None not in own and prod(own) <= _SHORT)  # type: ignore[arg-type]
        return expression.xreplace({each: self.scalar(each) for each in short})

    def written_out(self, terms: Terms) -> Terms:
        """Each sum of a known length. Taking one label at a time lets equal terms meet early."""
        while has_sums(terms):
            total: Terms = {}
            finite = {key: [x for x in key[2] if length(x.span) is not None] for key in terms}
            if not any(finite.values()):
                break
            check_size("The sum", sum(length(own[0].span) or 0 for own in finite.values() if own), 1)
            steps = sum(prod(length(x.span) or 0 for x in own[:2]) for own in finite.values())
            check_steps("Writing the sum out", steps, "Use shorter ranges, or leave it as a sum.")
            for key, value in terms.items():
                if own := finite[key]:
                    written = self._over_range(summand(key), value, own[0], key[2])
                accumulate(total, written.items() if own else [(key, value)])
            terms = cleaned(total)
        return terms

    def edges_as_sums(self, terms: Terms) -> Terms:
        """Each edge of one species as the sum ∫∫ G⁻¹ φ φ. ``rebound`` makes that canonical again."""
        if self.edges is None:
            return terms
        total: Terms = {}
        for key, value in terms.items():
            lines, first = key[1], len(key[2])
            ends = [(Bound(first + 2 * n, ()), Bound(first + 2 * n + 1, ())) for n in range(len(lines))]
            sign, factors, inverses = self.edges.with_bound_labels(key[0], lines, ends)
            product = sp.Mul(*(self.edges.space.lines[field.name].inverse(y, z) for field, y, z in inverses))
            accumulate(total, [((factors, (), key[2] + sum(ends, ())), sign * renewed(product) * value)])
        return cleaned(total)

    def _over_range(self, key: Key, value: Coefficient, label: Bound, labels: Labels) -> Terms:
        values = (label.span[0] + n for n in range(length(label.span) or 0))
        terms = (term for each in values for term in self.renamer.term(key, value, ((label, each),)))
        return self.bound(terms, _without(labels, label))

    # The canonical form of one product

    def _bound(self, key: Key, part: sp.Expr, labels: Labels) -> Terms:
        """Each step that applies leaves a simpler sum."""
        check_labels(len(labels))
        if any(length(label.span) == 0 for label in labels):
            return {}
        in_ends = {x for span in {label.span for label in labels} for end in span for x in bound_in(end)}
        if in_ends and (outer := [x for x in labels if x in in_ends]):
            return self._with_inner_ranges(key, part, outer[0], labels)
        if opened := self._opened(part, labels):
            return self.bound([(key, renewed(opened[0]))], opened[1])
        if fixed := fixed_by_delta(part, labels):
            label, value, is_inside = fixed
            terms = self.renamer.term(key, renewed(is_inside * part), ((label, value),)) if is_inside != 0 else []
            return self.bound(terms, _without(labels, label))
        held = self.held_by(key)
        inner = [label for label in labels if label not in held]
        if self.edges and (found := cancelled(part, inner, self.renamer)):
            return self.bound([(key, renewed(found[1]))], _without(labels, found[0]))
        for conjugate, field, rest in kernels(part, self.edges.space) if self.edges else ():
            ends = {conjugate.point, field.point}
            is_free = len(ends) == 2 and all(x in labels and not x.span for x in ends) and not ends & symbols_in(rest)
            if is_free and self.edges and (closed := self.edges.closed(key, conjugate, field)):
                return self.bound([(closed[1], renewed(closed[0] * rest))], _without(labels, *ends))
        finite = {label: n for label in inner if (n := length(label.span)) and label in symbols_in(part)}
        if finite and prod(finite.values()) <= _SHORT:
            return self._over_range(key, renewed(part), next(iter(finite)), labels)
        return self._in_components(key, part, labels, held)

    def _with_inner_ranges(self, key: Key, part: sp.Expr, outer: Bound, labels: Labels) -> Terms:
        """A map has put a label into the range of another, so it gets its values first."""
        if (size := length(outer.span)) is None:
            raise InputError(
                "An inner range depends on a summed label whose own range is not finite. Sum over a fixed range, with "
                "a Piecewise as a factor."
            )
        check_size("The sum", size, 1)
        total: Terms = {}
        for value in (outer.span[0] + n for n in range(size)):
            spans = {x: tuple(end.xreplace({outer: value}) for end in x.span) for x in _without(labels, outer)}
            inner = {x: Bound(x.number, span and checked_span(*span)) for x, span in spans.items()}
            terms = self.renamer.term(key, renewed(part), ((outer, value), *inner.items()))
            accumulate(total, self.bound(terms, tuple(inner.values())).items())
        return cleaned(total)

    def _opened(self, part: sp.Expr, labels: Labels) -> tuple[sp.Expr, Labels] | None:
        """With the variables of a sum or an integral among the factors as further labels.

        A condition on a label that is now summed becomes the sum over a δ that it came from.
        """
        if not any(isinstance(each.as_base_exp()[0], ExprWithLimits | Within) for each in sp.Mul.make_args(part)):
            return None
        numbers = count(max((0, *(label.number + 1 for label in (*labels, *bound_in(part))))))
        for factor in sp.Mul.make_args(part):
            base, exponent = factor.as_base_exp()
            if type(base) is Within and base.args[0].has(*labels) and not sp.Tuple(*base.args[1:]).has(*labels):
                label = Bound(next(numbers), base.args[1:])
                return part / factor * sp.KroneckerDelta(label, base.args[0]), (*labels, label)
            if exponent.is_Integer and exponent > 0 and (limits := _limits(base, labels)):
                renaming = tuple((variable, Bound(next(numbers), span)) for variable, span in limits)
                return part / base * self.renamer.scalar(base.function, renaming), (*labels, *dict(renaming).values())
        return None

    def _in_components(self, key: Key, part: sp.Expr, labels: Labels, held: set[Bound]) -> Terms:
        """What no chain of factors links to a field is a scalar, which is named on its own."""
        factors, unbound = sp.Mul.make_args(part), list[sp.Expr]()
        terms: Terms = {key: 1}
        scalar: Coefficient = 1
        # The nodes are the fields, as None, the labels, and the positions of the factors.
        links = [(None, label) for label in held] + [(n, x) for n, each in enumerate(factors) for x in symbols_in(each)]
        for reached in connected_parts([None, *labels, *range(len(factors))], links):
            own = [factors[n] for n in reached if type(n) is int]
            if not (summed := [label for label in labels if label in reached]):
                unbound += own
            elif reached[0] is None:
                terms = self._named(key, sp.Mul(*own), summed, held)
            else:
                scalar *= self._named(SCALAR, sp.Mul(*own), summed, held).get(SCALAR, 0)
        return cleaned({key: value * scalar * renewed(sp.Mul(*unbound)) for key, value in terms.items()})

    def _named(self, key: Key, part: sp.Expr, labels: list[Bound], held: set[Bound]) -> Terms:
        if key == SCALAR and part == 1 and (span := labels[0].span) and not sp.Tuple(*span).has(*_EVERYWHERE):
            return {key: renewed(span[1] - span[0] + 1)}
        renamer = self.renamer
        order, symmetries = self._naming.order(key[0], part, labels)
        for renaming in symmetries:
            sign, image = renamer.key(key, renaming)
            if image == key and sign * renamer.scalar(part, renaming) == -part:
                return {}
        outer, inner = ([x for x in order if (x in held) == wanted] for wanted in (True, False))
        spans = sp.Tuple(*(end for label in inner for end in label.span))
        names = variables(inner, {each.name for each in (*part.atoms(sp.Symbol), *spans.free_symbols)})
        summed = tuple(Bound(n, label.span) for n, label in enumerate(outer))
        renaming = (*zip(outer, summed, strict=True), *names)
        sign, (factors, edges, _) = renamer.key(key, renaming)
        value = renamer.scalar(part, renaming)
        if inner:
            constant, value = value.as_independent(*dict(names).values(), as_Add=False)
            for operator, is_ranged in ((sp.Integral, False), (sp.Sum, True)):
                limits = [(name, *(x.span or _EVERYWHERE)) for x, name in names if bool(x.span) == is_ranged]
                value = operator(value, *limits) if limits else value
            value *= constant
        return cleaned({(factors, edges, summed): sign * renewed(value)})


def check_labels(number: int) -> None:
    if number > _MOST_LABELS:
        raise LimitError(f"A term is summed over at most {_MOST_LABELS} labels, not {number:,}. Use a lower power.")


def summand(key: Key) -> Key:
    """The key without its sums."""
    return key[0], key[1], ()


def variables(labels: Iterable[Bound], taken: set[str]) -> Renaming:
    """Names to show: i1, i2, … for those that have a range, and z1, z2, … for the others."""
    names = unused_symbols("z", taken), unused_symbols("i", taken)
    return tuple((label, next(names[bool(label.span)])) for label in labels)


def _without(labels: Labels, *gone: Bound) -> Labels:
    return tuple(label for label in labels if label not in gone)


def _limits(expression: sp.Expr, labels: Labels) -> list[tuple[sp.Symbol, Span]]:
    """Those of a sum or an integral that is one over labels. Any other has none."""
    if not isinstance(expression, sp.Sum | sp.Integral):
        return []
    limits, is_sum = [(each[0], tuple(each[1:])) for each in expression.limits], isinstance(expression, sp.Sum)
    ends = sp.Tuple(*(end for _, span in limits for end in span))
    if len(dict(limits)) < len(limits) or ends.has(*labels, *expression.variables):
        return []
    if ends.has(*_EVERYWHERE) and expression.function.expand().is_Add:  # the parts may diverge where it does not
        return []
    if not is_sum:
        return [(variable, ()) for variable, _ in limits] if all(span == _EVERYWHERE for _, span in limits) else []
    return [] if any((high - low + 1).is_negative for _, (low, high) in limits) else limits


#: For scalars that belong to no algebra.
SCALAR_SUMS = LabelSums(None)
