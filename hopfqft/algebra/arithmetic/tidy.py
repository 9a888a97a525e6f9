"""A ratio of FLINT's polynomials as a SymPy expression, in the form in which a paper prints it."""

from collections import Counter, defaultdict
from typing import Any

import sympy as sp


def tidy_ratio(above: Any, below: Any, values: list[sp.Expr], order: int) -> sp.Expr:
    """A Laurent polynomial is multiplied out, and anything else is a product of powers, such as (q + 1/q)/(q − 1/q)².

    ``values`` are those of the variables. The first is algebraic: a root of unity of this ``order``, unless that is 0.
    A factor such as t² − 1 is written t·(t − 1/t) if that cancels a power of t, and always if the symbol is q.
    """
    if below is None or len(below) == 1:
        return _sum(above, [0] * len(values) if below is None else below.monoms()[0], values, order)
    number, shift, factors = sp.S.One, [0] * len(values), []
    for polynomial, sign in ((above, 1), (below, -1)):
        monomial = polynomial.term_content()
        shift = [n + sign * int(m) for n, m in zip(shift, monomial.monoms()[0], strict=True)]
        content, parts = (polynomial / monomial).factor_squarefree()
        number *= _number(content) ** sign
        factors += [(part, sign * int(times)) for part, times in parts]
    centres = [_centre(part) for part, _ in factors]
    centred = [
        n + sum(times * centre[k] for (_, times), centre in zip(factors, centres, strict=True))
        for k, n in enumerate(shift)
    ]
    is_quantum = any(any(centre[k] for centre in centres) for k, value in enumerate(values) if str(value) == "q")
    if is_quantum or sum(map(abs, centred)) < sum(map(abs, shift)):
        shift = centred
    else:
        centres = [[0] * len(values)] * len(factors)
    powers = [_sum(part, centre, values, order) ** n for (part, n), centre in zip(factors, centres, strict=True)]
    return sp.Mul(number, *(value**n for value, n in zip(values, shift, strict=True) if n), *powers)


def _centre(polynomial: Any) -> list[int]:
    """The exponents to divide by, so that a polynomial in q² with the symmetry of q² ± 1 becomes one like q ± 1/q."""
    degrees, sizes = [int(n) for n in polynomial.degrees()], [abs(each) for each in polynomial.coeffs()]
    is_even = not any(n % 2 for exponents in polynomial.monoms() for n in exponents)
    is_symmetric = is_even and sizes == sizes[::-1] and sum(map(bool, degrees)) == 1 and not any(degrees[:2])
    return [n // 2 * is_symmetric for n in degrees]


def _sum(polynomial: Any, shift: Any, values: list[sp.Expr], order: int) -> sp.Expr:
    numbers: dict[tuple[int, ...], dict[int, sp.Rational]] = defaultdict(dict)
    for exponents, each in polynomial.terms():
        rest = tuple(int(n) - int(m) for n, m in zip(exponents[1:], shift[1:], strict=True))
        numbers[rest][int(exponents[0])] = _number(each)
    return sp.Add(
        *(
            sp.Mul(_algebraic(number, values[0], order), *(x**n for x, n in zip(values[1:], rest, strict=True) if n))
            for rest, number in numbers.items()
        )
    )


def _algebraic(coefficients: dict[int, sp.Rational], theta: sp.Expr, order: int) -> sp.Expr:
    """The powers of a root of unity of prime order add up to 0, and a multiple of that sum may shorten a number."""
    if order > 2 and len(coefficients) > order / 2 and sp.isprime(order):
        [(common, count)] = Counter(coefficients.values()).most_common(1)
        if count > order - len(coefficients):
            coefficients = {n: coefficients.get(n, 0) - common for n in range(order)}
    total = sp.Add(*(each * theta**n for n, each in coefficients.items()))
    return total if order else sp.expand(total)


def _number(value: Any) -> sp.Rational:
    return sp.Rational(int(value.p), int(value.q))
