"""Wick contraction, on raw terms without edges.

All of it is one step, the derivation D_a = Σ_b form(a, b) ∂/∂b, which contracts a field a with what stands to its
right. The form is even, so D_a has the grade of a, and the D's commute as the fields do.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from functools import partial
from itertools import combinations, islice
from math import factorial, prod
from typing import Any, ClassVar, TypeAlias, cast

from hopfqft.algebra.maps.linear_map import RawMap
from hopfqft.algebra.raw import (
    SCALAR,
    Alphabet,
    Coefficient,
    Key,
    Monomial,
    Terms,
    accumulate,
    add_to,
    cleaned,
    divided,
    over_denominator,
    weight,
)
from hopfqft.algebra.raw.packed import FACTORS, Packing, Polynomial
from hopfqft.calculus.wick.forms import Form
from hopfqft.foundations.cache import Memo
from hopfqft.foundations.collector import collector_paused
from hopfqft.foundations.sizes import check_growth, check_size
from hopfqft.spaces.fields import Generator

#: Terms of one tensor factor, by their monomials alone.
_Sum: TypeAlias = dict[Monomial, Coefficient]
#: Fields that must each contract with one of the second monomial, whose other fields then contract among themselves.
_Pair: TypeAlias = tuple[Monomial, Monomial]


class Contractions:
    """Wick contractions by a form, of the fields that have the given names.

    Fractions are slow. So each step applies ``_scale``·D_a, where ``_scale`` is the common denominator of the form's
    entries, and the result is divided by the right power of it at the end.
    """

    def __init__(self, form: Form, names: Container[str]) -> None:
        self._names, self._scale = names, form.denominator(names)
        self._form, self._arithmetic = form, form.algebra.term_arithmetic
        assert self._arithmetic.alphabet is not None
        self._alphabet: Alphabet = self._arithmetic.alphabet
        self._rows = Memo(partial(form.row, scale=self._scale))
        self._steps = Memo(self._step, 200_000)

    def __reduce__(self) -> tuple[Any, ...]:
        return Contractions, (self._form, self._names)

    def _step(self, request: tuple[Generator, Monomial]) -> list[tuple[Monomial, Coefficient]]:
        row = self._rows[request[0]]
        return [(rest, n * row[b]) for b, rest, n in self._alphabet.derivatives(request[1], row)]

    def _add_contracted(self, total: _Sum, a: Generator, terms: _Sum) -> _Sum:
        """Add D_a of the terms to a total."""
        for monomial, value in terms.items():
            for rest, entry in self._steps[a, monomial]:
                add_to(total, rest, entry * value)
        if len(total) > 20_000:
            check_growth(len(total), len(next(reversed(total))))
        return total

    def _check_pairings(self, first: Monomial, second: Monomial, *, all_pair: bool = False) -> None:
        """Refuse in advance a sum over the pairings of two monomials that would not fit in memory.

        If k fields contract with k others to different symbols, such as G(x, y), each of the k! pairings is a term.
        Where one symbol stands for both G(x, y) and G(y, x), at most 2^k pairings give the same term. With
        ``all_pair``, every field must be contracted, so the bound holds only if each has a partner: otherwise the sum
        may vanish.
        """
        if min(len(first), len(second)) < 10:
            return
        [(u, m)], [(w, n)] = Counter(first).most_common(1), Counter(second).most_common(1)
        if min(m, n) > 1000 and u.name in self._names and self._form.entries[u, w]:  # one monomial for each contraction
            check_size("The sum over pairings", min(m, n), min(m, n) // 2)
        lefts, rights = list(dict.fromkeys(a for a in first if a.name in self._names)), list(dict.fromkeys(second))
        rows = [[self._form.entries[a, b] for b in rights[-30:]] for a in lefts[:30]]
        columns = [column for column in zip(*rows, strict=True) if all(map(_is_symbol, column))]
        size = min(len(rows), len(columns))
        uses = max(Counter(max(each.terms) for column in columns for each in column).values(), default=1)
        if uses <= 2 and not (all_pair and size < min(len(first), 30)):
            check_size("The sum over pairings", factorial(size) // uses**size, 0)

    def _check_own_pairings(self, fields: Monomial) -> None:
        """If each two of 2k fields meet in a symbol of their own, each of the (2k − 1)!! pairings is a term."""
        if 16 <= len(fields) <= 60:
            entries = [self._form.entries[pair] for pair in combinations(fields, 2)]
            symbols = {max(cast(Polynomial, each).terms) for each in entries if _is_symbol(each)}
            if len(symbols) == len(entries):
                check_size("The sum over pairings", prod(range(1, len(fields), 2)), 0)

    def product(self, first: Terms, second: Terms) -> Terms:
        """x∘y = Σ x₍₁₎ · D_{x₍₂₎} y, with one product for each monomial x₍₂₎ that contracts."""
        if not first or not second:
            return {}
        (first, below), (second, more_below) = over_denominator(first), over_denominator(second)
        packing = self._arithmetic.packing([(first, 1), (second, 1)], 4 * weight(first) * weight(second))
        lefts, rights, total = _by_monomial(first), _by_monomial(second), dict[Any, Coefficient]()
        longest = max(lefts, key=len), max(rights, key=len)
        self._check_pairings(*longest)
        scale = self._scale ** min(map(len, longest))
        for left, right in self._partly_contracted(lefts, rights, scale):
            if isinstance(packing, Packing) and weight(left) > weight(right):  # the shorter should be the multiplier
                product = packing.multiplier(right, on_the_left=False)(packing.pack(left))
            else:
                product = packing.multiplier(left)(packing.pack(right))
            accumulate(total, product.items())
        return divided(packing.unpack(cleaned(total)), below * more_below * scale)

    def _partly_contracted(self, first: _Sum, second: _Sum, scale: int) -> Iterator[tuple[Terms, Terms]]:
        """The pairs x₍₁₎ and D_{x₍₂₎} y, for x = ``first`` and y = ``second``, and each monomial x₍₂₎ that contracts.

        Fields move from x into x₍₂₎ one at a time and in a fixed order, so that each x₍₂₎ is met once. They leave x at
        its right end, so its monomials are held in reverse, each with its coefficient and a count of the ways to get
        it. Each count starts at ``scale``, a power of the form's denominator. A contraction divides it by that
        denominator, so it stays an integer.
        """
        letters = list(dict.fromkeys(a for monomial in first for a in monomial))
        pending = [([(monomial[::-1], scale, value) for monomial, value in first.items()], second, letters, 0)]
        while pending:
            left, right, letters, repeats = pending.pop()
            yield {((monomial[::-1],), (), ()): ways * value for monomial, ways, value in left}, _as_terms(right)
            if not any(right):
                continue
            derivatives, wanted = defaultdict(list), set(letters)
            for monomial, ways, value in left:
                for a, rest, n in self._alphabet.derivatives(monomial, wanted):
                    divisor = self._scale * (repeats + 1) if a is letters[0] else self._scale
                    derivatives[a].append((rest, ways * n // divisor, value))
            contracted = {a: each for a in letters if a in derivatives if (each := self._contracted(a, right))}
            live = list(contracted)
            for k, a in enumerate(live):
                pending.append((derivatives[a], contracted[a], live[k:], repeats + 1 if a is letters[0] else 1))

    def _contracted(self, a: Generator, terms: _Sum) -> _Sum:
        return cleaned(self._add_contracted({}, a, terms))

    def ordered(self, terms: Terms) -> Terms:
        """a₁⋯aₙ ↦ (a₁ + D_{a₁})⋯(aₙ + D_{aₙ}) 1, by Horner's scheme: monomials that begin alike share those steps."""
        terms, below = over_denominator(terms)
        longest = max((len(key[0][0]) for key in terms), default=0)
        for monomial in islice((key[0][0] for key in terms if len(key[0][0]) == longest), longest >= 20):
            self._check_pairings(monomial[: longest // 2], monomial[longest // 2 :])
        scales = [self._scale ** ((longest - length) // 2) for length in range(longest + 1)]
        sums: dict[int, dict[Monomial, _Sum]] = defaultdict(dict)
        for monomial, value in _by_monomial(terms).items():
            sums[len(monomial)][monomial] = {(): scales[len(monomial)] * value}
        for length in range(longest, 0, -1):
            for beginning, total in sums.pop(length).items():
                last, total, shorter = beginning[-1:], cleaned(total), sums[length - 1].setdefault(beginning[:-1], {})
                for monomial, value in total.items():
                    add_to(shorter, last + monomial, value)  # it stood before all of these, and so is in its place
                self._add_contracted(shorter, last[0], total)
        result = {m: scales[0] // scales[len(m)] * value for m, value in cleaned(sums[0].get((), {})).items()}
        return divided(_as_terms(cleaned(result)), below * scales[0])

    def pairing(self, terms: Terms) -> Terms:
        """x⊗y ↦ ε(D_x y)."""
        terms, below = over_denominator(terms)
        pairs = ((SCALAR, (u, w), value) for ((u, w), _, _), value in terms.items() if len(u) == len(w))
        return self._fully_contracted(pairs, below)

    def average(self, terms: Terms) -> Terms:
        """The Gaussian average: in each monomial, the named fields are moved to the front and fully contracted."""
        names, (terms, below) = self._names, over_denominator(terms)

        def parts() -> Iterator[tuple[Key, _Pair, Coefficient]]:
            for ((monomial,), _, _), value in terms.items():
                own = tuple([each for each in monomial if each.name in names])
                if not len(own) & 1:
                    others = tuple([each for each in monomial if each.name not in names])
                    yield ((others,), (), ()), ((), own), self._alphabet.merged(own, others)[0] * value

        return self._fully_contracted(parts(), below)

    def moments(self, keys: Iterable[Key]) -> Terms:
        """For each of these basis elements of even degree, the sum over its pairings, unless that is 0."""
        return self._fully_contracted(((key, ((), key[0][0]), 1) for key in keys), 1)

    def _fully_contracted(self, parts: Iterable[tuple[Key, _Pair, Coefficient]], below: int) -> Terms:
        """Σ coefficient · ⟨pair⟩ · key / ``below``, over the parts (key, pair, coefficient).

        ⟨pair⟩ is the sum over all complete pairings. One contraction, ⟨a·u⟩ = ⟨D_a u⟩, reduces it to pairs with two
        fields fewer. A first pass, from the longest pairs to the shortest, numbers all pairs that are needed and notes
        these links. A second pass, from the shortest to the longest, computes each value once.
        """
        numbers: dict[int, dict[_Pair, int]] = defaultdict(dict, {0: {((), ()): 0}})
        wanted = []
        for key, pair, value in parts:
            level = numbers[count := (len(pair[0]) + len(pair[1])) // 2]
            wanted.append((key, count, level.setdefault(pair, len(level)), value))
        if numbers[most := max(numbers)]:
            left, right = next(iter(numbers[most]))
            self._check_pairings((left + right)[:most], (left + right)[most:], all_pair=True)
            self._check_own_pairings(() if left else right)
        links = []
        for count in range(max(numbers), 0, -1):
            shorter, level_links = numbers[count - 1], []
            for (left, right), number in numbers.pop(count).items():
                others = left[:-1]
                for rest, entry in self._steps[(left[-1], right) if left else (right[0], right[1:])]:
                    level_links.append((number, entry, shorter.setdefault((others, rest), len(shorter))))
                if not number & 1023:
                    check_growth(len(level_links), count)
            links.append(level_links)
        values: list[dict[int, Coefficient]] = [{0: 1}]
        while links:
            known, sums = values[-1], dict[int, Coefficient]()
            for number, entry, rest_number in links.pop():
                if rest_number in known:
                    add_to(sums, number, entry * known[rest_number])
            values.append(cleaned(sums))
        total: Terms = {}
        scales = [self._scale**count for count in reversed(range(len(values)))]
        accumulate(total, ((key, scales[n] * x * values[n][k]) for key, n, k, x in wanted if k in values[n]))
        return divided(cleaned(total), below * scales[0])


def _is_symbol(value: Coefficient) -> bool:
    """Whether it is a multiple of one symbol that obeys no relation."""
    if type(value) is not Polynomial or value.kind or len(value.terms) != 1:
        return False
    return [exponent for _, exponent in FACTORS[max(value.terms)]] == [1]


def _by_monomial(terms: Terms) -> _Sum:
    return {key[0][0]: value for key, value in terms.items()}


def _as_terms(terms: _Sum) -> Terms:
    return {((monomial,), (), ()): value for monomial, value in terms.items()}


class ContractionMap(RawMap):
    """A map that contracts the fields with these names, by default all, by a form. It gives ``plain_image``."""

    #: The numbers of tensor factors that it takes and gives.
    powers: ClassVar[tuple[int, int]]

    def __init__(self, form: Form, names: Container[str] | None = None) -> None:
        super().__init__(*map(form.algebra.tensor_power, self.powers))
        self.contractions = Contractions(form, form.algebra.space.generators_by_name if names is None else names)
        self.built_from, self.labels_alike = [form.source], form.labels_alike

    def raw_image(self, terms: Terms) -> Terms:
        with collector_paused(True):
            return super().raw_image(terms)
