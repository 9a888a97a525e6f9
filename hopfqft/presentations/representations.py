"""Representations by matrices, of an algebra and of its tensor powers."""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import product
from typing import Any, TypeAlias

import sympy as sp

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.raw import Contents, Element, Exact, Key, add_to, cleaned, coefficient, make, ring_of, terms_of
from hopfqft.foundations.arguments import instance
from hopfqft.foundations.cache import Memo, with_default_switches
from hopfqft.foundations.display import Displayed
from hopfqft.foundations.errors import InputError, KindError
from hopfqft.foundations.progress import tracked
from hopfqft.foundations.scalars import symbolic
from hopfqft.foundations.sizes import check_size
from hopfqft.foundations.vanishing.decision import decided_zero
from hopfqft.presentations.derived import carried_over
from hopfqft.presentations.spellings import Polynomial, Word, spelling_of
from hopfqft.presentations.twists import TwistedAlgebra
from hopfqft.spaces.signs import Grade

#: A matrix, as {(row, column): entry}.
Sparse: TypeAlias = dict[tuple[int, int], Exact]


class Representation(Displayed):
    """What :func:`representation` gives. Call it on an element, or on a tensor, to get a SymPy matrix."""

    def __init__(self, algebra: GradedAlgebra, matrices: Mapping[Element, Any], grades: Sequence[Grade] | None) -> None:
        #: The algebra that is represented.
        self.algebra = algebra
        self._given, self._grades = {x: _checked(x, each) for x, each in matrices.items()}, grades
        self._ring = algebra.term_arithmetic.scalars or ring_of(Contents())
        if len(sizes := {each.rows for each in self._given.values()}) != 1:
            raise InputError(f"A representation needs matrices that all have one size, not the sizes {sorted(sizes)}.")
        #: The number of rows of a matrix.
        self.dimension: int = sizes.pop()
        if grades is not None and len(grades) != self.dimension:
            raise InputError(f"grades must have one entry for each of the {self.dimension} rows, unlike {grades}.")
        plain = algebra
        while isinstance(plain, TwistedAlgebra) and plain.algebra.power == 1:  # which has the same keys and products
            plain = plain.algebra
        self._spelling = spelling_of(plain, [make(plain, self._own(x).raw_terms) for x in self._given])
        given = list(self._given.values())
        given += [_inverse([*self._given][n], given[n]) for n in self._spelling.inverses.values()]
        self._letters = [self._ring.settled(dict(each.todok())) for each in given]
        self._words, self._keys, self._signs = Memo(self._of_word), Memo(self._of_key), Memo(self._sign_matrix)
        for name, relation in tracked(self._spelling.relations, "representation", "relations"):
            rest = self._of_polynomial(relation)
            if not all(decided_zero(symbolic(each), f"Whether the matrices obey {name},") for each in rest.values()):
                left = str(self._dense(rest, self.dimension).tolist())
                raise InputError(f"The matrices break {name}: it leaves {left:.600}, which is not 0. Correct them.")
        for each in self._spelling.generators if grades is not None else ():
            self._signs[each.grade]

    def _own(self, x: Any) -> Element:
        """An element of the algebra or of a tensor power. It may be given in an algebra that this one is made from."""
        x = carried_over(self.algebra, x)
        power = max(x.algebra.power // self.algebra.power, 1) if isinstance(x, Element) else 1
        algebra = self.algebra.tensor_power(power)
        return make(algebra, terms_of(algebra, x)).doit(deep=False)

    @with_default_switches
    def __call__(self, element: Any) -> sp.Matrix:
        x, size, total = self._own(element), self.algebra.power, dict[tuple[int, int], Exact]()
        rows = self.dimension ** (x.algebra.power // size)
        check_size("The matrix", rows**2 // 50, 1)
        for (keys, _, _), value in tracked(self._ring.settled(x.raw_terms).items(), "representation", "terms"):
            factors: list[Key] = [(keys[k : k + size], (), ()) for k in range(0, len(keys), size)]
            for place, entry in self._kronecker(factors).items():
                add_to(total, place, value * entry)
        return self._dense(cleaned(total), rows)

    def _kronecker(self, factors: list[Key]) -> Sparse:
        """(a⊗b)(v⊗w) = χ(|b|, |v|) av⊗bw: each factor passes the vectors before its own."""
        arithmetic, n, total = self.algebra.term_arithmetic, self.dimension, {(0, 0): 1}
        for k, key in enumerate(factors):
            signs = self._signs[arithmetic.rule.total(arithmetic.grade(each[0]) for each in factors[k + 1 :])]
            pairs = product(total.items(), self._keys[key].items())
            total = {(i * n + r, j * n + c): x * y * signs[c] for ((i, j), x), ((r, c), y) in pairs}
        return total

    def _sign_matrix(self, grade: Grade) -> list[int]:
        """χ(grade, |v|) for each basis vector v. Unless grades are given, the first of those that are linked has +1."""
        arithmetic = self.algebra.term_arithmetic
        sign = arithmetic.rule.sign
        if grade == arithmetic.rule.neutral:
            return [1] * self.dimension
        links = [
            (*place, sign(grade, generator.grade))
            for generator, matrix in zip(self._spelling.generators, self._letters, strict=True)
            for place, entry in matrix.items()
            if not decided_zero(symbolic(entry), "The grade of a matrix")
        ]
        signs = {n: sign(grade, arithmetic.rule.admitted(each)) for n, each in enumerate(self._grades or ())}
        while len(signs) < self.dimension:
            reached = {
                b: signs[a] * s for i, j, s in links for a, b in ((i, j), (j, i)) if a in signs and b not in signs
            }
            signs |= reached or {min(set(range(self.dimension)) - signs.keys()): 1}
        if wrong := [(i, j) for i, j, own in links if signs[i] * signs[j] != own]:
            cause = (
                "The grades of the basis vectors do not fit" if self._grades else "No grades of the basis vectors fit"
            )
            raise InputError(
                f"{cause} the matrices, as at the entry {wrong[0]}, so odd tensor factors have no signs. Use a basis "
                "of even and odd vectors, which odd generators exchange and even ones do not."
            )
        return [signs[n] for n in range(self.dimension)]

    def _of_key(self, key: Key) -> Sparse:
        return self._of_polynomial(self._spelling.of_key(key))

    def _of_polynomial(self, polynomial: Polynomial) -> Sparse:
        total: dict[Any, Exact] = {}
        for word, value in self._ring.settled(polynomial).items():
            for place, entry in self._words[word].items():
                add_to(total, place, value * entry)
        return cleaned(total)

    def _of_word(self, word: Word) -> Sparse:
        return reduce(_product, (self._letters[n] for n in word), {(n, n): 1 for n in range(self.dimension)})

    @staticmethod
    def _dense(entries: Sparse, rows: int) -> sp.Matrix:
        matrix = sp.zeros(rows, rows)
        for place, entry in entries.items():
            matrix[place] = symbolic(entry)
        return matrix

    def __reduce__(self) -> tuple[Any, ...]:
        return Representation, (self.algebra, self._given, self._grades)

    def _text(self) -> str:
        return f"Representation of {self.algebra} in dimension {self.dimension}"

    def _tex(self) -> str:
        return r",\quad ".join(rf"{x.latex()} \mapsto {sp.latex(each)}" for x, each in self._given.items())


def _product(first: Sparse, second: Sparse) -> Sparse:
    rows: dict[int, list[tuple[int, Exact]]] = {}
    total: dict[Any, Exact] = {}
    for (j, k), y in second.items():
        rows.setdefault(j, []).append((k, y))
    for (i, j), x in first.items():
        for k, y in rows.get(j, ()):
            add_to(total, (i, k), x * y)
    return cleaned(total)


def _checked(generator: Any, matrix: Any) -> sp.ImmutableMatrix:
    if not isinstance(generator, Element):
        raise KindError(f"The keys of the matrices must be generators, as elements, not {generator!r:.200}.")
    if not isinstance(matrix, sp.MatrixBase) or not matrix.is_square or not matrix.rows:
        raise KindError(f"The matrix of {generator} must be a square SymPy Matrix, not {matrix!r:.200}.")
    for entry in matrix.values():
        coefficient(entry, f"An entry of the matrix of {generator}")
    return sp.ImmutableMatrix(matrix)


def _inverse(generator: Element, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    if decided_zero(determinant := matrix.det(method="berkowitz"), f"The inverse of the matrix of {generator}"):
        raise InputError(f"{generator} is invertible, but its matrix has the determinant 0. Correct it.")
    return matrix.applyfunc(lambda x: x and 1 / x) if matrix.is_diagonal() else matrix.adjugate() / determinant


def representation(
    algebra: GradedAlgebra, matrices: Mapping[Element, sp.Matrix], *, grades: Sequence[Grade] | None = None
) -> Representation:
    r"""The algebra map to matrices that has the given values on generators. It refuses those that break a relation.

    Call it on an element to get a SymPy matrix. A tensor gets a Kronecker product, with the signs of the sign rule:

    .. math:: \rho(a \otimes b)(v \otimes w) = \chi(|b|, |v|)\; \rho(a) v \otimes \rho(b) w

    ``grades`` lists those of the basis vectors. By default they are read off the matrices, and the first is even.

    The algebra has finitely many generators and relations, as a :func:`quotient` or S(V) has. Or it is
    finite-dimensional, and then the keys may be any elements that generate it. An inverse needs no matrix of its own.

    >>> A = hq.FreeAlgebra("H E")
    >>> H, E = A.gens
    >>> U = hq.quotient(A, [hq.commutator(H, E) - 2 * E])
    >>> rho = hq.representation(U, {H: sp.diag(1, -1), E: sp.Matrix([[0, 1], [0, 0]])})
    >>> rho(U.coproduct(U(H))).diagonal()
    Matrix([[2, 0, 0, -2]])
    """
    instance(algebra, GradedAlgebra, "What is represented")  # type: ignore[type-abstract]
    if not instance(matrices, Mapping, "The matrices"):  # type: ignore[type-abstract]
        raise InputError("A representation needs a matrix for each generator, as in {E: e, F: f}, and got none.")
    return Representation(algebra, matrices, None if grades is None else list(instance(grades, Sequence, "grades")))  # type: ignore[type-abstract]
