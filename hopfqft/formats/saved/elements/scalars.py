"""The coefficients and labels of elements as JSON.

The notation is that of ``saved/expressions.py``, with more in it: special functions, sums and integrals, floats, dummy
symbols and summed labels.
"""

from collections.abc import Callable, Mapping
from functools import cmp_to_key, partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.matrices.expressions.matexpr import MatrixElement

from hopfqft.formats.saved.elements.growth import COUNTING, EXPONENTIAL, MOST_BITS, OF_AN_ORDER, bits_of, bits_of_call
from hopfqft.formats.saved.expressions import Expressions, read_assumptions, unevaluated
from hopfqft.foundations.cache import Memo, lru_cache
from hopfqft.foundations.errors import InputError
from hopfqft.foundations.labels import Point
from hopfqft.foundations.products import read_product
from hopfqft.foundations.scalars import is_scalar
from hopfqft.spaces.bound import Bound, Within

_FUNCTIONS = (
    "sec csc acot asec acsc atan2 sinc coth sech csch asinh acosh atanh acoth asech acsch sign arg floor ceiling frac "
    "Mod Min Max LambertW polylog lerchphi stieltjes erf erfc erfinv li Li Si Ci fresnels fresnelc besselj bessely "
    "besselk hankel1 hankel2 jn yn airyai airyaiprime airybiprime elliptic_k elliptic_e elliptic_f elliptic_pi hyper "
    "meijerg appellf1 polar_lift DiracDelta Heaviside KroneckerDelta LeviCivita Piecewise Derivative "
    "Rem SingularityFunction betainc betainc_regularized erf2 erf2inv erfcinv hn1 hn2 mathieuc mathieus mathieucprime "
    "mathieusprime periodic_argument principal_branch jacobi_symbol kronecker_symbol "
    "Equality Unequality LessThan StrictLessThan GreaterThan StrictGreaterThan Not"
)
#: These take no ``evaluate=``. They only put their arguments in a standard form.
_CONTAINERS = (
    "Tuple Sum Product Integral Subs Limit Order Indexed IndexedBase Idx MatrixSymbol And Or AlgebraicNumber "
    "ComplexRootOf UnevaluatedExpr"
)
#: Longer numbers are written in hexadecimal: Python refuses to convert many more decimal digits.
_MOST_DECIMAL_BITS = 10_000


def _antisymmetric_tensor(*arguments: sp.Basic) -> sp.Expr:
    from sympy.physics.secondquant import AntiSymmetricTensor  # it is slow to import, and rarely needed

    return AntiSymmetricTensor(*arguments)


def _in_order(operation: Any, *arguments: sp.Basic) -> sp.Expr:
    """An unevaluated sum or product, with its arguments in the order that this version of SymPy needs for ``==``."""
    others = sorted((each for each in arguments if not each.is_Number), key=cmp_to_key(sp.Basic.compare))
    return operation(*(each for each in arguments if each.is_Number), *others, evaluate=False)


@lru_cache(maxsize=256)
def _fewest(facts: frozenset[tuple[str, bool]]) -> dict[str, bool]:
    """Assumptions from which all these follow, as a user would give them: ``positive`` implies over a dozen."""
    kept = dict(sorted(facts))
    for name in sorted(kept, key=lambda name: (kept[name], -len(name))):
        fewer = {other: value for other, value in kept.items() if other != name}
        if sp.Symbol("x", **fewer).assumptions0 == dict(facts):
            kept = fewer
    return kept


class Scalars(Expressions):
    """The writer and reader of the expressions in one file. It remembers those that it has converted."""

    constants: Mapping[str, sp.Basic] = {
        **Expressions.constants,
        **{str(each): each for each in (sp.oo, -sp.oo, sp.zoo, sp.nan, sp.TribonacciConstant, sp.true, sp.false)},
    }
    operations: Mapping[str, Callable[..., Any]] = {
        **Expressions.operations,
        **unevaluated(f"{_FUNCTIONS} {COUNTING} {OF_AN_ORDER} {EXPONENTIAL}"),
        **{name: getattr(sp, name) for name in _CONTAINERS.split()},
        **{"Add": partial(_in_order, sp.Add), "Mul": partial(_in_order, sp.Mul)},
        **{"ExprCondPair": ExprCondPair, "MatrixElement": MatrixElement, "AntiSymmetricTensor": _antisymmetric_tensor},
        **{"Point": Point, "Within": Within},
    }

    def __init__(self) -> None:
        #: How many labels the term that is being read is summed over.
        self.summed = 0
        #: The symbol that stands for each of them until it is bound.
        self.labels = Memo[int, sp.Symbol](lambda number: sp.Dummy(f"label{number}"))
        self._products = Memo[str, sp.Expr](read_product)
        self._trees = Memo[Any, Any](lambda each: self._tree(each[1]))

    def tree(self, expression: sp.Basic) -> Any:
        return self._trees[type(expression), expression]

    def _tree(self, expression: sp.Basic) -> Any:
        kind = type(expression)
        if expression.is_Rational and bits_of(expression, {}) > _MOST_DECIMAL_BITS:
            return ["Rational", f"{expression.p:x}", f"{expression.q:x}"]
        if expression.is_Rational:
            return str(expression)
        if expression.is_Float:
            bits_of(expression, {})
            return ["Float", self.tree(sp.Rational(expression)), expression._prec]
        if kind is Bound:
            return ["Label", expression.number]
        if kind is sp.Dummy or (kind is sp.Symbol and expression != sp.Symbol(expression.name)):
            symbol = [kind.__name__, expression.name, _fewest(frozenset(expression.assumptions0.items()))]
            return [*symbol, expression.dummy_index] if kind is sp.Dummy else symbol
        if kind is Str:
            return ["Str", expression.name]
        if isinstance(expression, AppliedUndef) and (assumptions := kind._kwargs):
            return ["Function", kind.__name__, dict(sorted(assumptions.items())), *map(self.tree, expression.args)]
        if isinstance(expression, sp.Tuple):
            return ["Tuple", *map(self.tree, expression.args)]
        return super().tree(expression)

    def read(self, data: Any) -> sp.Expr:
        match data:
            case str():
                return self._products[data]
            case ["Rational", str(p), str(q)] if max(len(p), len(q)) <= MOST_BITS // 4 + 2:
                return sp.Rational(int(p, 16), int(q, 16))
            case ["Float", value, int(precision)] if 0 < precision <= MOST_BITS:
                if not (fraction := self.read(value)).is_Rational:
                    raise InputError("The value of a float is no fraction.")
                return sp.Float(fraction, precision=precision)
            case ["Label", int(number)] if 0 <= number < self.summed:
                return self.labels[number]
            case ["Dummy", str(name), assumptions, int(index)]:
                return sp.Dummy(name, dummy_index=index, **read_assumptions(assumptions))
            case ["Str", str(name)]:
                return Str(name)
            case ["Function", str(name), dict(assumptions), *arguments]:
                # Any other keyword would become an attribute of the function.
                known = sp.Symbol(name, **read_assumptions(assumptions)).assumptions0
                if all(hasattr(sp.Symbol, f"is_{fact}") for fact in known):
                    return sp.Function(name, **assumptions)(*map(self.read, arguments))
        return super().read(data)

    def built(self, name: str, arguments: list[sp.Basic]) -> sp.Expr:
        if name not in ("Add", "Mul"):
            bits_of_call(name, arguments, {})
        try:
            return super().built(name, arguments)
        except (sp.polys.polyerrors.BasePolynomialError, NotImplementedError, AssertionError) as error:
            raise InputError(f"SymPy makes no {name} of its arguments.") from error

    def scalar(self, data: Any) -> sp.Expr:
        """Like ``read``, but anything other than a commuting scalar is refused."""
        if not is_scalar(value := self.read(data)):
            raise InputError(f"{str(data)[:60]} is not a scalar.")
        return value
