"""The axioms of a graded Hopf algebra, as identities between its maps."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product
from math import prod
from operator import eq, ge

from hopfqft.algebra.abstract.bases import sample_keys
from hopfqft.algebra.abstract.degrees import all_degrees, dimension_of
from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.maps.linear_map import LinearMap, TermMap
from hopfqft.algebra.maps.notation import Name
from hopfqft.algebra.maps.tensors import convolve, tensor
from hopfqft.algebra.raw import Key, NoAntipodeError, Terms, constant_term
from hopfqft.foundations.arguments import instance, size_limit, whole_number
from hopfqft.foundations.errors import LimitError
from hopfqft.foundations.progress import Progress
from hopfqft.identities.exhaustion import require_closed, sufficient_keys, tensor_keys
from hopfqft.identities.samples import CHECK_LIMIT, samples
from hopfqft.identities.sampling import verify_on
from hopfqft.identities.verdict import Verdict, combined_verdict

#: By default, stop before the first degree in which H⊗H⊗H has more basis elements than this.
_QUICK = 600
#: After a failure, an axiom that held on generators is evaluated in full if that takes at most so many basis elements.
_FEW = 20_000

Identity = tuple[str, LinearMap, LinearMap]


def check_axioms(algebra: GradedAlgebra, *, degree: int | None = None, limit: float | None = CHECK_LIMIT) -> Verdict:
    """Check, on every basis element, that an algebra is a graded Hopf algebra up to a degree.

    The axioms are grading, associativity, unit, coassociativity, counit, compatibility and antipode, and
    commutativity and cocommutativity where the algebra claims them. An algebra with no coproduct gets those that apply.
    Each is evaluated, and none is argued from normal forms, which rest on these axioms.

    In a :attr:`~GradedAlgebra.filtered` algebra, the filtration takes the place of the grading: the product raises no
    degree, at h = 0 if the scalars are series in h, and it and the coproduct keep grades. A finite-dimensional algebra
    needs no ``degree``, and gets a proof.

    >>> verdict = hq.check_axioms(S, degree=3)
    >>> bool(verdict), verdict.parts[-1]
    (True, cocommutativity: τ∘Δ = Δ: proved (algebra maps that agree on all generators))
    """
    instance(algebra, GradedAlgebra, "What is checked")  # type: ignore[type-abstract]
    if degree is None:
        highest = all_degrees(algebra, "check_axioms without a degree", "Give one, as in degree=4.")[-1]
        return _on_whole_basis(algebra, highest, limit) if algebra.power else check_axioms(algebra, degree=0)
    if (
        algebra.power
        and algebra.highest_degree is not None
        and whole_number(degree, "degree") >= algebra.highest_degree
    ):
        with suppress(LimitError):  # a check up to the degree may be smaller
            return _on_whole_basis(algebra, degree, limit)
    return check_identities(axioms(algebra), degree, limit)


def _on_whole_basis(algebra: GradedAlgebra, degree: int, limit: float | None) -> Verdict:
    """Where an axiom fails, generators prove nothing. The others are then evaluated in full, or left out."""
    dimension = prod(map(dimension_of, algebra.tensor_factors))
    if dimension**2 > size_limit(limit):
        raise LimitError(
            f"{algebra} has the dimension {dimension:,}, so a proof of its axioms takes {dimension**2:,} products, "
            f"more than the limit of {limit:,.0f}. Raise it with limit=, or give a low degree."
        )
    basis, identities, highest = samples(algebra, degree, None), list(axioms(algebra)), 3 * degree

    def arguments(identity: Identity) -> int:
        return identity[1].domain.power // (algebra.power or 1)

    def everything(identity: Identity) -> list[Key]:
        return tensor_keys(product(basis, repeat=arguments(identity)))

    require_closed(algebra, basis)
    fewer = sufficient_keys(algebra, basis)
    few = {each: fewer[kind] for each in identities if (kind := (each[0], arguments(each))) in fewer}
    verdicts = _evaluated(identities, lambda each: few[each] if each in few else everything(each), highest)
    resting = [each for each in few if verdicts.get(each)]
    if all(verdicts.values()):
        verdicts |= {each: replace(verdicts[each], reason="from its generators") for each in resting}
    else:
        full = _evaluated([each for each in resting if dimension ** arguments(each) <= _FEW], everything, highest)
        verdicts = {each: full.get(each, old) for each, old in verdicts.items() if each in full or each not in resting}
    return combined_verdict([replace(each, degree=degree) for each in verdicts.values()], degree)


def check_identities(identities: Iterable[Identity], degree: int, limit: float | None) -> Verdict:
    identities, degree = list(identities), whole_number(degree, "degree")
    # Every size is known before the first check, so that a degree too large is refused at once.
    keys = {domain: samples(domain, degree, limit) for domain in dict.fromkeys(f.domain for _, f, _ in identities)}
    return combined_verdict([*_evaluated(identities, lambda each: keys[each[1].domain], degree).values()], degree)


def _evaluated(
    identities: list[Identity], keys: Callable[[Identity], list[Key]], degree: int
) -> dict[Identity, Verdict]:
    verdicts: dict[Identity, Verdict] = {}
    with Progress("check_axioms", "identities") as progress:
        for identity in progress.over(identities):
            name, lhs, rhs = identity
            try:
                verdicts[identity] = verify_on(lhs, rhs, keys(identity), degree, name)
            except NoAntipodeError:
                if all(verdicts.values()):  # otherwise the axiom that failed is the cause, and the verdict names it
                    raise
    return verdicts


def check_as_far_as_is_quick(algebra: GradedAlgebra, assumed: Iterable[str], most: int) -> Verdict:
    """The axioms, with only the assumed ones of the two properties, up to a degree of at most ``most``."""
    unused = {f"{name[:-1]}ity" for name in ("commutative", "cocommutative") if name not in assumed}
    degree, triples = min(most, 1), algebra.tensor_power(3)
    while degree < most and len(list(islice(sample_keys(triples, degree + 1), _QUICK + 1))) <= _QUICK:
        degree += 1
    return check_identities([each for each in axioms(algebra) if each[0] not in unused], degree, CHECK_LIMIT)


def axioms(algebra: GradedAlgebra) -> Iterator[Identity]:
    one, m, eta, tau = algebra.identity, algebra.product, algebra.unit, algebra.braiding
    degrees, of_product, of_coproduct = ("filtration", ge, None) if algebra.filtered else ("grading", eq, eq)
    yield degrees, m, _Allowed(m, of_product)
    yield "associativity", m @ tensor(m, one), m @ tensor(one, m)
    yield "unit", m @ tensor(eta, one), one
    yield "unit", m @ tensor(one, eta), one
    if algebra.commutative:
        yield "commutativity", m @ tau, m
    if not isinstance(algebra, HopfAlgebra):
        return
    delta, epsilon, antipode = algebra.coproduct, algebra.counit, algebra.antipode
    yield degrees, delta, _Allowed(delta, of_coproduct)
    yield "coassociativity", tensor(delta, one) @ delta, tensor(one, delta) @ delta
    yield "counit", tensor(epsilon, one) @ delta, one
    yield "counit", tensor(one, epsilon) @ delta, one
    yield "compatibility", delta @ m, tensor(m, m) @ tensor(one, tau, one) @ tensor(delta, delta)
    yield "compatibility", epsilon @ m, tensor(epsilon, epsilon)
    yield "compatibility", delta @ eta, tensor(eta, eta)
    yield "compatibility", epsilon @ eta, algebra.tensor_power(0).identity
    yield "antipode", convolve(antipode, one), eta @ epsilon
    yield "antipode", convolve(one, antipode), eta @ epsilon
    if algebra.cocommutative:
        yield "cocommutativity", tau @ delta, delta


class _Allowed(TermMap):
    """The part of a map that keeps the grade, and in which the degrees before and after stand in a relation."""

    def __init__(self, whole: LinearMap, relation: Callable[[int, int], bool] | None) -> None:
        super().__init__(whole.domain, whole.codomain)
        self.built_from, self._relation, word = [whole], relation, "gr" if relation is eq else "fil"
        self.notation = Name(f"{word}({whole})", rf"\mathrm{{{word}}}({whole.notation.latex})")

    def raw_value(self, key: Key) -> Terms:
        source, target, relation = self.domain.term_arithmetic, self.codomain.term_arithmetic, self._relation
        degree, grade, image = sum(source.degrees(key)), source.grade(key[0]), self.built_from[0].raw_image({key: 1})

        def fits(term: Key) -> bool:
            if relation is None or relation(degree, sum(target.degrees(term))):
                return True
            # In series a relation may have higher terms at higher orders, as [E, F] = sinh(hH)/sinh(h) does.
            return (
                relation is ge and target.scalars is not None and not constant_term(target.scalars.exact(image[term]))
            )

        return {term: each for term, each in image.items() if target.grade(term[0]) == grade and fits(term)}
