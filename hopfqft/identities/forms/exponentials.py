"""Normal forms of maps between tensor powers of S(V).

A map that treats all fields alike is fixed by its value on exp(φ₁)⊗…⊗exp(φₙ), for general fields φ_j. That value is

    Σ_M p_M · exp(Σ M_ij φ_j in factor i)

with integer matrices M. The p_M are polynomials in the edges R_ik and in variables X_ij, which stand for φ_j in factor
i. X_ij is stored as an edge from factor i to *port* j, that is, to argument j.

The Hopf structure and R need no X. A term is then the algebra map M times p(R), and terms compose as (p·M)∘(q·N) =
p·M(q)·MN. Projections and the degree bring in the X. In a composition, each X_ij acts as a *move*: the derivation that
takes one field, or one end of an edge, from factor j to factor i.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import factorial, lcm, prod
from typing import Any, TypeAlias

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.linear_map import Composition, Defined, LinearMap, Multiplication, Sum
from hopfqft.algebra.maps.structure import Grading, Identity, Projection
from hopfqft.algebra.maps.tensors import TensorMap
from hopfqft.algebra.raw import Coefficient, accumulate, add_to, cleaned, has_bound_labels, over_denominator
from hopfqft.foundations.cache import Memo, cached_property
from hopfqft.foundations.errors import LimitError
from hopfqft.identities.forms.edge_polynomials import (
    MOST_DEGREE,
    EdgePolynomial,
    Numbering,
    Slots,
    Substitution,
    add_product,
    degree_of,
    numbering,
)
from hopfqft.identities.forms.walk import Calculus, Step, too_large
from hopfqft.identities.forms.words import structure_term

#: For each factor of the value, the pairs (argument, entry) whose entry is not 0.
Matrix: TypeAlias = tuple[tuple[tuple[int, int], ...], ...]


@dataclass(eq=False)
class ExponentialForm:
    """The form of a map that ``takes`` and ``gives`` so many factors: ``terms`` is {M: p_M·``denominator``}."""

    takes: int
    gives: int
    terms: dict[Matrix, EdgePolynomial]
    denominator: int = 1

    @property
    def numbering(self) -> Numbering:
        return numbering(self.takes, self.gives)

    @cached_property
    def monomials(self) -> dict[Matrix, list[tuple[Slots, Coefficient]]]:
        return {m: list(zip(self.numbering.slots(p), p.values(), strict=True)) for m, p in self.terms.items()}

    @property
    def size(self) -> int:
        return sum(map(len, self.terms.values()))

    def by_moves(self) -> Iterator[tuple[Matrix, tuple[tuple[int, int], ...], EdgePolynomial]]:
        """Each matrix with each product of X's, as pairs (argument, factor), and the polynomial in R before them."""
        for matrix, polynomial in self.terms.items():
            if not self.numbering.has_ports(polynomial):
                yield matrix, (), polynomial
                continue
            pairs, groups = self.numbering.pairs(), defaultdict[Any, EdgePolynomial](dict)
            for code, (slots, value) in zip(polynomial, self.monomials[matrix], strict=True):
                groups[tuple([pairs[slot] for slot in slots if pairs[slot][0] < 0])][code] = value
            for moves, group in groups.items():
                shift = sum(self.numbering.code(*pair) for pair in moves)
                yield matrix, tuple((-1 - p, i) for p, i in moves), {code - shift: x for code, x in group.items()}


def _times(first: Matrix, second: Matrix) -> Matrix:
    def row(entries: tuple[tuple[int, int], ...]) -> tuple[tuple[int, int], ...]:
        if len(entries) == 1 and entries[0][1] == 1:
            return second[entries[0][0]]
        total = Counter[int]()
        for j, x in entries:
            total.update({p: x * y for p, y in second[j]})
        return tuple(sorted(each for each in total.items() if each[1]))

    return tuple(map(row, first))


def _diagonal(size: int, start: int = 0) -> Matrix:
    return tuple(((start + j, 1),) for j in range(size))


#: The forms of the steps of a recursion are the same for every field space.
_steps: dict[Hashable, ExponentialForm] = {}
_MOST_REMEMBERED = 300_000
#: A map with more parts than this, such as a high power, is not applied part by part.
_MOST_PARTS = 1000


class Exponentials(Calculus[ExponentialForm]):
    def __init__(self, algebra: GradedAlgebra, limit: float) -> None:
        super().__init__(algebra, limit)
        self._own_steps: dict[Hashable, ExponentialForm] = {}
        self._counts: dict[int, tuple[int, int]] = {}

    def _finished(self, takes: int, gives: int, totals: dict[Matrix, EdgePolynomial], below: int) -> ExponentialForm:
        terms = {matrix: polynomial for matrix, total in totals.items() if (polynomial := cleaned(total))}
        if any(degree_of(polynomial) > MOST_DEGREE for polynomial in terms.values()):
            raise _too_high()
        form = ExponentialForm(takes, gives, terms, below)
        self.check_size(form.size)
        return form

    def _add(self, total: EdgePolynomial, first: EdgePolynomial, second: EdgePolynomial) -> EdgePolynomial:
        """Add the product of two polynomials to a total, and return that."""
        self.check_size(max(len(total), len(first) * len(second) / 10))
        add_product(total, first, second, 0, 1)
        return total

    def _times_power(self, polynomial: EdgePolynomial, base: EdgePolynomial, exponent: int) -> EdgePolynomial:
        for _ in range(exponent):
            polynomial = self._add({}, polynomial, base)
        return polynomial

    # Leaves

    def identity(self, factors: int) -> ExponentialForm:
        return ExponentialForm(factors, factors, {_diagonal(factors): {0: 1}})

    def leaf(self, f: LinearMap) -> ExponentialForm | None:
        takes, gives = f.domain.power, f.codomain.power
        if isinstance(f, Projection):
            return self.projected(self.identity(takes), 0, takes, f.keeps, f.cutoff)
        code = numbering(takes, gives).code
        if isinstance(f, Grading):
            return self._finished(takes, gives, {_diagonal(takes): {code(-1 - j, j): 1 for j in range(takes)}}, 1)
        if isinstance(f, Multiplication):
            if not f.is_uniform or has_bound_labels(f.element.raw_terms):
                return None
            terms, below = over_denominator(f.element.raw_terms)
            if any(len(edges) > MOST_DEGREE for _, edges, _ in terms):
                raise _too_high()
            codes = Memo[Any, int](lambda edge: code(edge[0], edge[2])).__getitem__
            polynomial = {sum(map(codes, edges)): value for (_, edges, _), value in terms.items()}
            return self._finished(takes, gives, {_diagonal(takes): polynomial}, below)
        if (term := structure_term(f)) is None:
            return None
        return ExponentialForm(
            takes, gives, {tuple(tuple((j, (-1) ** k) for j, _, k in word) for word in term): {0: 1}}
        )

    def of_step(self, step: Step) -> ExponentialForm:
        if (form := self._own_steps.get(step.key) or _steps.get(step.key)) is None:
            form = super().of_step(step)
            if form.size < _MOST_REMEMBERED:
                if form.size + sum(each.size for each in list(_steps.values())) > _MOST_REMEMBERED:
                    _steps.clear()
                _steps[step.key] = form
        self._own_steps[step.key] = form
        self.check_size(form.size)
        return form

    # Sums, tensor products and compositions

    def combination(self, parts: Sequence[tuple[Coefficient, ExponentialForm]]) -> ExponentialForm:
        factors = [
            (factor.numerator, factor.denominator) if type(factor) is Fraction else (factor, 1) for factor, _ in parts
        ]
        below = lcm(*(q * form.denominator for (_, q), (_, form) in zip(factors, parts, strict=True)))
        first = parts[0][1]
        if len(parts) == 1 and type(factors[0][0]) is int and factors[0][0] == 1:
            return ExponentialForm(first.takes, first.gives, first.terms, below)
        totals: dict[Matrix, EdgePolynomial] = {}
        for (p, q), (_, form) in zip(factors, parts, strict=True):
            factor = p * (below // (q * form.denominator))
            for matrix, polynomial in form.terms.items():
                if matrix not in totals and type(factor) is int and factor == 1:
                    totals[matrix] = dict(polynomial)
                else:
                    accumulate(totals.setdefault(matrix, {}), polynomial.items(), factor)
        return self._finished(first.takes, first.gives, totals, below)

    def tensor(self, forms: Sequence[ExponentialForm]) -> ExponentialForm:
        takes, gives = sum(form.takes for form in forms), sum(form.gives for form in forms)
        totals: dict[Matrix, EdgePolynomial] = {(): {0: 1}}
        ports = factors = 0
        for form in forms:
            placed = self._renamed(form, numbering(takes, gives), ports, factors)
            self.check_size(sum(map(len, totals.values())) * form.size)
            earlier, totals = totals, {}
            for (first, p), (second, q) in product(earlier.items(), placed.items()):
                shifted = tuple(tuple((ports + j, x) for j, x in row) for row in second)
                self._add(totals.setdefault(first + shifted, {}), p, q)
            ports, factors = ports + form.takes, factors + form.gives
        return self._finished(takes, gives, totals, prod(form.denominator for form in forms))

    def _renamed(
        self, form: ExponentialForm, target: Numbering, ports: int, factors: int
    ) -> dict[Matrix, EdgePolynomial]:
        """The polynomials with so many ports and factors before their own."""

        def code(slot: int) -> int:
            i, j = form.numbering.pairs()[slot]
            return target.code(i - ports if i < 0 else i + factors, j + factors)

        codes = Memo(code).__getitem__
        return {m: {sum(map(codes, slots)): x for slots, x in monomials} for m, monomials in form.monomials.items()}

    def compose(self, outer: ExponentialForm, inner: ExponentialForm) -> ExponentialForm:
        target, totals = numbering(inner.takes, outer.gives), defaultdict[Matrix, EdgePolynomial](dict)
        moved: Memo[tuple[tuple[int, int], ...], ExponentialForm] = Memo(
            lambda moves: (
                self._moved(moved[moves[:-1]], moves[-1][0], inner.gives + moves[-1][1])
                if moves
                else self._with_spare_factors(inner, outer.gives)
            )
        )
        substitutions: dict[tuple[Matrix, bool], Substitution] = {}
        for matrix, moves, p in outer.by_moves():
            source = moved[moves] if moves else inner
            whole = tuple((*row, (inner.gives + i, 1)) for i, row in enumerate(matrix)) if moves else matrix
            if (substitution := substitutions.get((matrix, not moves))) is None:
                substitution = substitutions[matrix, not moves] = Substitution(
                    source.numbering, target, ends_under(whole)
                )
            for other, monomials in source.monomials.items():
                total = totals[_times(whole, other)]
                image: EdgePolynomial = total if len(p) == 1 else {}
                [(shift, factor)] = p.items() if len(p) == 1 else [(0, 1)]
                if not substitution.add(image, monomials, shift, factor, self.limit):
                    raise too_large(self.limit)
                if image is not total:
                    self._add(total, p, cleaned(image))
            self.check_size(len(totals))
        return self._finished(inner.takes, outer.gives, totals, outer.denominator * inner.denominator)

    def _with_spare_factors(self, form: ExponentialForm, count: int) -> ExponentialForm:
        terms = self._renamed(form, numbering(form.takes, form.gives + count), 0, 0)
        return ExponentialForm(form.takes, form.gives + count, {m + ((),) * count: p for m, p in terms.items()})

    def _moved(self, form: ExponentialForm, source: int, spare: int) -> ExponentialForm:
        """The derivation that takes one end from a factor to a spare one: from an edge, or out of the exponential."""
        code, pairs, totals = form.numbering.code, form.numbering.pairs(), dict[Matrix, EdgePolynomial]()
        shifts = [
            [code(spare, other) - code(*pair) for end, other in (pair, pair[::-1]) if end == source] for pair in pairs
        ]
        for matrix, polynomial in form.terms.items():
            totals[matrix] = total = dict[int, Coefficient]()
            add_product(total, polynomial, {code(-1 - j, spare): x for j, x in matrix[source]}, 0, 1)
            for own, (slots, value) in zip(polynomial, form.monomials[matrix], strict=True):
                for slot in slots:
                    for shift in shifts[slot]:
                        add_to(total, own + shift, value)
        return self._finished(form.takes, form.gives, totals, 1)

    # Projections

    def after(self, f: LinearMap, inner: ExponentialForm, start: int = 0) -> ExponentialForm:
        """f acts from factor ``start`` on. Projections act directly, since their own forms have many terms."""
        self.check(f)
        match f:
            case Identity():
                return inner
            case Projection():
                return self.projected(inner, start, f.domain.power, f.keeps, f.cutoff)
            case Sum() if self._projects(f):
                return self.combination([(factor, self.after(part, inner, start)) for factor, part in f.parts])
            case Composition() | Defined() | TensorMap() if self._projects(f):
                stop = start + f.domain.power
                for part in reversed(f.built_from):
                    stop -= part.domain.power
                    inner = self.after(part, inner, stop if isinstance(f, TensorMap) else start)
                return inner
        form, rest = self._of(f), inner.gives - start - f.domain.power
        return self.compose(
            self.tensor([self.identity(start), form, self.identity(rest)]) if start or rest else form, inner
        )

    def _projects(self, f: LinearMap) -> bool:
        projections, parts = self._count(f)
        return projections > 0 and parts <= _MOST_PARTS

    def _count(self, f: LinearMap) -> tuple[int, int]:
        """How many projections a map holds, and how many parts in all, with repeats."""
        if id(f) not in self._counts:
            parts = f.built_from if isinstance(f, Sum | Composition | Defined | TensorMap) else []
            projections, total = zip((int(isinstance(f, Projection)), 1), *map(self._count, parts), strict=True)
            self._counts[id(f)] = sum(projections), sum(total)
        return self._counts[id(f)]

    def projected(
        self, form: ExponentialForm, start: int, count: int, keeps: Callable[[Sequence[int]], bool], cutoff: int
    ) -> ExponentialForm:
        """The form followed by a projection on ``count`` factors from ``start`` on, which ``keeps`` some degrees.

        The projection treats all degrees from ``cutoff`` on alike. So in each factor exp(X) is split into its terms
        Xⁿ/n! below the cutoff, and a *tail*, which is exp(X) minus these terms. Each part is kept or dropped as a
        whole.
        """
        if cutoff > MOST_DEGREE:
            raise _too_high()
        places, pairs = range(start, start + count), form.numbering.pairs()
        weights = Memo[Any, Any](lambda request: self._weights(request[0], request[1], keeps, cutoff))
        powers: Memo[Any, EdgePolynomial] = Memo(lambda request: self._power(form.numbering, *request))
        groups: dict[Any, EdgePolynomial] = defaultdict(dict)
        for matrix, polynomial in form.terms.items():
            for code, (slots, value) in zip(polynomial, form.monomials[matrix], strict=True):
                ends = [end for slot in slots for end in pairs[slot]]
                groups[matrix, tuple([min(ends.count(i), cutoff) for i in places])][code] = value
        parts = [
            (matrix, polynomial, choice, weight, prod(factorial(n) for n in choice if n))
            for (matrix, degrees), polynomial in groups.items()
            for choice, weight in weights[degrees, tuple(bool(matrix[i]) for i in places)]
        ]
        below, totals = lcm(*(part[-1] for part in parts)), defaultdict[Matrix, EdgePolynomial](dict)
        for matrix, polynomial, choice, weight, own in parts:
            rows, factor = list(matrix), {0: weight * (below // own)}
            for i, n in zip(places, choice, strict=True):
                if n is not None:
                    factor, rows[i] = self._add({}, factor, powers[i, matrix[i], n]), ()
            self._add(totals[tuple(rows)], polynomial, factor)
        return self._finished(form.takes, form.gives, totals, form.denominator * below)

    def _weights(
        self, degrees: Sequence[int], grows: Sequence[bool], keeps: Callable[[Sequence[int]], bool], cutoff: int
    ) -> list[tuple[tuple[int | None, ...], int]]:
        """The part that the projection keeps, as pairs (choice, integer weight).

        A choice has for each factor either n, for the term Xⁿ/n!, or ``None``, for all of exp(X). ``degrees`` are those
        that the polynomial already has in the factors, and ``grows`` tells which factors have an exponential at all.
        """
        choices = [[*range(cutoff - degree if row else 0), None] for degree, row in zip(degrees, grows, strict=True)]
        self.check_size(prod(map(len, choices)))
        tails = [cutoff if row else degree for degree, row in zip(degrees, grows, strict=True)]
        weights = {
            choice: int(
                keeps([tail if n is None else d + n for n, d, tail in zip(choice, degrees, tails, strict=True)])
            )
            for choice in product(*choices)
        }
        for axis in range(len(degrees)):  # a tail is the whole exponential without its first terms
            for choice in weights:
                if choice[axis] is not None:
                    weights[choice] -= weights[*choice[:axis], None, *choice[axis + 1 :]]
        return [(choice, weight) for choice, weight in weights.items() if weight]

    def _power(self, own: Numbering, factor: int, row: tuple[tuple[int, int], ...], exponent: int) -> EdgePolynomial:
        return self._times_power({0: 1}, {own.code(-1 - j, factor): x for j, x in row}, exponent)

    def lowest_degree(self, form: ExponentialForm, all_vanish: Callable[[Iterable[Coefficient]], bool]) -> int:
        """The lowest degree of an argument on which a form that is not zero may not vanish."""
        highest = MOST_DEGREE - max(degree_of(polynomial) for _, _, polynomial in form.by_moves())
        return next((n for n in range(highest) if not all_vanish(self._of_degree(form, n).values())), highest)

    def _of_degree(self, form: ExponentialForm, degree: int) -> EdgePolynomial:
        """The terms of the Taylor series with so many X's, times the factorial of that number."""
        total: EdgePolynomial = {}
        for matrix, moves, polynomial in form.by_moves():
            if (missing := degree - len(moves)) >= 0:
                code = form.numbering.code
                exponent = {code(-1 - j, i): x for i, row in enumerate(matrix) for j, x in row}
                moved = {sum(code(-1 - j, i) for j, i in moves): factorial(degree) // factorial(missing)}
                self._add(total, polynomial, self._times_power(moved, exponent, missing))
        return cleaned(total)


def ends_under(matrix: Matrix) -> Callable[[int], list[tuple[int, int]]]:
    """Where a matrix takes an end, as pairs (end, coefficient). A port stays."""
    columns = defaultdict(list)
    for i, row in enumerate(matrix):
        for j, x in row:
            columns[j].append((i, x))
    return lambda end: [(end, 1)] if end < 0 else columns[end]


def _too_high() -> LimitError:
    return LimitError(
        f"A normal form has at most {MOST_DEGREE} edges and projected fields in a term, whatever limit= says."
    )
