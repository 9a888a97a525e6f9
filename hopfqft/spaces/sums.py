"""Direct sums of field spaces."""

from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import MismatchError
from hopfqft.foundations.plugins import register
from hopfqft.foundations.scalars import Scalar
from hopfqft.spaces.fields import Field, Generator
from hopfqft.spaces.lines import PropagatorLine
from hopfqft.spaces.space import FieldSpace


class DirectSum(FieldSpace):
    """The fields of several spaces in order, with no propagator from one space to another."""

    def __init__(self, *spaces: FieldSpace) -> None:
        self.summands: tuple[FieldSpace, ...] = tuple(
            summand for space in spaces for summand in (space.summands if isinstance(space, DirectSum) else [space])
        )
        self.sign_rule = self.summands[0].sign_rule
        self._fields = tuple(field for space in self.summands for field in space.fields)
        self._home = {field.name: space for space in self.summands for field in space.fields}
        self.labels_alike = all(space.labels_alike or not space.conjugate_pairs for space in self.summands)
        self.generators_by_name  # noqa: B018 (a name that two summands share is refused here)

    @property
    def fields(self) -> tuple[Field, ...]:
        return self._fields

    def propagator(self, a: Generator, b: Generator, /) -> Scalar:
        home = self._home[a.name]
        if home is not self._home[b.name]:
            return 0
        return home.propagator(*(home.generators_by_name[each.name].at(*each.labels) for each in (a, b)))

    @cached_property
    def lines(self) -> dict[str, PropagatorLine]:
        return {name: line for space in self.summands for name, line in space.lines.items()}

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.summands))


@register("direct_sum", FieldSpace, FieldSpace)
def _direct_sum(first: FieldSpace, second: FieldSpace) -> FieldSpace:
    if first.sign_rule != second.sign_rule:
        raise MismatchError(
            f"Cannot add spaces with different sign rules, {first.sign_rule} and {second.sign_rule}. Say how they "
            f'combine with @hopfqft.register("direct_sum", {type(first).__name__}, {type(second).__name__}).'
        )
    return DirectSum(first, second)
