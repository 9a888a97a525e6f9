"""The descriptions of algebras that are made from another algebra H: duals, twists and doubles."""

from collections.abc import Sequence
from typing import Any

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.tensors import tensor
from hopfqft.algebra.raw import Element
from hopfqft.formats.saved.elements.algebras import Algebras, Description, description_of
from hopfqft.formats.saved.elements.scalars import Scalars
from hopfqft.presentations.doubles import DrinfeldDouble, drinfeld_double
from hopfqft.presentations.dual import Dual
from hopfqft.presentations.twists import TwistedAlgebra, drinfeld_twist


def _key_data(algebra: GradedAlgebra, key: Any, scalars: Scalars) -> list[Any]:
    """That of each tensor factor."""
    factors = zip(algebra.tensor_factors, [key] if algebra.power == 1 else key, strict=True)
    return [description_of(factor).key_data(factor, each, scalars) for factor, each in factors]


def _read_key(algebra: GradedAlgebra, data: Any, scalars: Scalars) -> Element:
    factors = zip(algebra.tensor_factors, data, strict=True)
    return tensor(*(description_of(factor).read_key(factor, each, scalars) for factor, each in factors))


class _Dual(Description):
    """The key of δ(x) is that of x. The key of 1 stands for the unit, which need not be δ(1)."""

    kind, algebra_class = "dual", Dual

    def data(self, algebra: Any, table: Algebras) -> dict[str, Any]:
        return {"of": table.positions(algebra.algebra)}

    def build(self, data: dict[str, Any], table: Algebras) -> GradedAlgebra:
        return Dual(table.product(data["of"]))

    def parts(self, algebra: Any) -> Sequence[GradedAlgebra]:
        return [algebra.algebra]

    def key_data(self, algebra: Any, key: Any, scalars: Scalars) -> Any:
        return _key_data(algebra.algebra, key, scalars)

    def read_key(self, algebra: Any, data: Any, scalars: Scalars) -> Element:
        x = _read_key(algebra.algebra, data, scalars)
        return algebra.one if x == 1 else algebra(x)  # type: ignore[no-any-return]


class _Twist(_Dual):
    """Its keys are those of H too. The twist is checked again on loading."""

    kind, algebra_class = "twist", TwistedAlgebra  # type: ignore[assignment]

    def data(self, algebra: TwistedAlgebra, table: Algebras) -> dict[str, Any]:
        data, scalars, square = super().data(algebra, table), table.scalars, algebra.twist.algebra
        terms = algebra.twist.terms()
        return data | {"twist": [[scalars.tree(value), *_key_data(square, x.key, scalars)] for x, value in terms]}

    def build(self, data: dict[str, Any], table: Algebras) -> GradedAlgebra:
        source, scalars = table.product(data["of"]), table.scalars
        square = source.tensor_power(2)
        terms = (_read_key(square, keys, scalars) * scalars.scalar(value) for value, *keys in data["twist"])
        return drinfeld_twist(source, sum(terms, square.zero))


class _Double(_Dual):
    """A key is the pair of those of f and y, for the product f·y."""

    kind, algebra_class = "double", DrinfeldDouble

    def build(self, data: dict[str, Any], table: Algebras) -> GradedAlgebra:
        return drinfeld_double(table.product(data["of"]))

    def key_data(self, algebra: DrinfeldDouble, key: Any, scalars: Scalars) -> Any:
        return [_key_data(algebra.algebra, each, scalars) for each in key]

    def read_key(self, algebra: DrinfeldDouble, data: Any, scalars: Scalars) -> Element:
        form, element = data
        first, second = super().read_key(algebra.dual, form, scalars), _read_key(algebra.algebra, element, scalars)
        return algebra(first) * algebra(second)
