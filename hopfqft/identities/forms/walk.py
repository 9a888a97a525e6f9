"""Computing the normal form of a map from those of its parts: of its summands, tensor factors and composed maps."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.maps.linear_map import Composition, Defined, LinearMap, Multiplication, Sum, TermMap
from hopfqft.algebra.maps.structure import Identity
from hopfqft.algebra.maps.tensors import TensorMap
from hopfqft.algebra.raw import Coefficient, is_inexact
from hopfqft.foundations.cache import cached_property
from hopfqft.foundations.errors import KindError, LimitError

Form = TypeVar("Form")


class NoNormalFormError(KindError):
    """A part of a map has no normal form."""


def no_form(part: LinearMap, cause: str) -> NoNormalFormError:
    return NoNormalFormError(f"{part!s:.200} has no normal form, since {cause}.")


def home(f: LinearMap) -> GradedAlgebra:
    """The algebra whose tensor powers a map goes between."""
    return (f.domain if f.domain.power else f.codomain).base


def too_large(limit: float, what: str = "terms") -> LimitError:
    return LimitError(f"A normal form has more {what} than the limit of {limit:,.0f}. Raise it with limit= (--limit).")


class Step(TermMap):
    """One map of a recursion, which is defined when it is first needed. Steps with equal ``key`` have equal forms."""

    is_uniform = True

    def __init__(self, domain: GradedAlgebra, codomain: GradedAlgebra, key: Hashable, define: Callable[[], LinearMap]):
        super().__init__(domain, codomain)
        self.key, self._define = key, define

    @cached_property
    def built_from(self) -> Sequence[LinearMap]:  # type: ignore[override]
        return [self._define()]


class Calculus(ABC, Generic[Form]):
    """One kind of normal form, for the maps of one algebra and its tensor powers."""

    def __init__(self, algebra: GradedAlgebra, limit: float) -> None:
        self.algebra, self.limit = algebra, limit
        self._known: dict[int, tuple[LinearMap, Form]] = {}

    @abstractmethod
    def identity(self, factors: int) -> Form: ...

    @abstractmethod
    def leaf(self, f: LinearMap) -> Form | None:
        """The form of a map that is not built from others, if it has one."""

    @abstractmethod
    def combination(self, parts: Sequence[tuple[Coefficient, Form]]) -> Form: ...

    @abstractmethod
    def tensor(self, forms: Sequence[Form]) -> Form: ...

    @abstractmethod
    def compose(self, outer: Form, inner: Form) -> Form: ...

    def check_size(self, size: float, what: str = "terms") -> None:
        if size > self.limit:
            raise too_large(self.limit, what)

    def after(self, f: LinearMap, inner: Form) -> Form:
        """The form of f after another."""
        return self.compose(self._of(f), inner)

    def of_step(self, step: Step) -> Form:
        return self._of(step.built_from[0])

    def form(self, f: LinearMap) -> Form:
        try:
            return self._of(f)
        except RecursionError:
            raise LimitError("The map is nested too deeply for Python's stack. Raise sys.setrecursionlimit.") from None

    def _of(self, f: LinearMap) -> Form:
        if id(f) not in self._known:
            self._known[id(f)] = f, self._worked_out(f)
        return self._known[id(f)][1]

    def _worked_out(self, f: LinearMap) -> Form:
        self.check(f)
        match f:
            case Identity():
                return self.identity(f.domain.power)
            case Sum():
                return self.combination([(factor, self._of(part)) for factor, part in f.parts])
            case TensorMap():
                return self.tensor([self._of(part) for part in f.built_from])
            case Composition():
                form = self._of(f.built_from[-1])
                for step in reversed(f.built_from[:-1]):
                    form = self.after(step, form)
                return form
            case Step():
                return self.of_step(f)
            case Defined():
                return self._of(f.definition)
        if (found := self.leaf(f)) is None:
            if isinstance(f, Multiplication) and not f.is_uniform:
                raise no_form(f, "it multiplies by particular elements")
            raise no_form(
                f, "that needs S(V) itself, with formal edges" if f.is_uniform else "it is given by its values"
            )
        return found

    def check(self, f: LinearMap) -> None:
        """A map is known by its class, never by its name, and only if that class is the package's own."""
        if f.domain.term_arithmetic.is_mixed or f.codomain.term_arithmetic.is_mixed:
            raise no_form(f, "it joins different algebras")
        if any(side.power and side.base != self.algebra for side in (f.domain, f.codomain)):
            raise no_form(f, f"it leaves the algebra {self.algebra}")
        if not type(f).__module__.startswith("hopfqft.") or not {"raw_image", "raw_value"}.isdisjoint(vars(f)):
            raise no_form(f, "it is given by its values")
        if isinstance(f, Multiplication) and any(map(is_inexact, f.element.raw_terms.values())):
            raise no_form(f, "it holds a float")
