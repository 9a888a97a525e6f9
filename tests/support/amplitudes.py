"""Tree amplitudes of UFO models with explicit γ matrices, by the rules in the manual, in exact arithmetic.

The colour group is SU(2), whose generators are rational. A tensor is a pair: its indices, and its entries that are not
zero. An index is a pair too: ``L``, ``s`` or ``c`` for Lorentz, spinor or colour, and a symbol. Lorentz indices are up.
"""

from collections import defaultdict
from functools import reduce
from itertools import product

import sympy as sp
from sympy.physics.matrices import msigma

METRIC = sp.diag(1, -1, -1, -1)
_ONE, _ZERO = sp.eye(2), sp.zeros(2)
GAMMA = [sp.Matrix([[_ZERO, _ONE], [_ONE, _ZERO]])]
GAMMA += [sp.Matrix([[_ZERO, msigma(k)], [-msigma(k), _ZERO]]) for k in (1, 2, 3)]
GAMMA5 = sp.I * GAMMA[0] * GAMMA[1] * GAMMA[2] * GAMMA[3]
LEFT, RIGHT = (sp.eye(4) - GAMMA5) / 2, (sp.eye(4) + GAMMA5) / 2
C = sp.I * GAMMA[2] * GAMMA[0]

#: The kinds of each symbol's indices, their ranges, and its entries.
_SYMBOLS = {
    "Gamma": ("Lss", (4, 4, 4), lambda m, i, j: GAMMA[m][i, j]),
    "Metric": ("LL", (4, 4), lambda m, n: METRIC[m, n]),
    "T": ("ccc", (3, 2, 2), lambda a, i, j: msigma(a + 1)[i, j] / 2),
    "f": ("ccc", (3, 3, 3), sp.LeviCivita),
    "triplets": ("cc", (2, 2), sp.KroneckerDelta),
    "octets": ("cc", (3, 3), sp.KroneckerDelta),
}
for _name, _matrix in {"Identity": sp.eye(4), "Gamma5": GAMMA5, "ProjM": LEFT, "ProjP": RIGHT, "C": C}.items():
    _SYMBOLS[_name] = ("ss", (4, 4), lambda i, j, matrix=_matrix: matrix[i, j])
F = {name: sp.Function(name) for name in [*_SYMBOLS, "P"]}


def slash(p):
    return sum((METRIC[m, m] * p[m] * GAMMA[m] for m in range(4)), sp.zeros(4))


def square(p):
    return (p.T * METRIC * p)[0]


def index(kind, leg):
    return kind, sp.Symbol(f"i{leg}")


def tensor(indices, sizes, entry):
    entries = {key: sp.expand(entry(*key)) for key in product(*map(range, sizes))}
    return tuple(indices), {key: value for key, value in entries.items() if value != 0}


def matrix(value, row, column):
    return tensor([row, column], value.shape, lambda i, j: value[i, j])


def contract(*tensors):
    """Indices that occur twice are summed. The open ones come out sorted."""
    left, (indices, entries) = list(tensors), ((), {(): sp.S.One})
    while left:
        best = max(left, key=lambda each: len(set(each[0]) & set(indices)))
        left.remove(best)
        indices, entries = _times(indices, entries, *best)
    return indices, entries


def _times(first, ours, second, theirs):
    shared = [each for each in first if each in second]
    indices = tuple(sorted({*first, *second} - {*shared}, key=str))
    by_shared, sums = defaultdict(list), defaultdict(list)
    for key, value in theirs.items():
        by_shared[tuple(key[second.index(each)] for each in shared)].append(
            (dict(zip(second, key, strict=True)), value)
        )
    for key, value in ours.items():
        own = dict(zip(first, key, strict=True))
        sign = (-1) ** sum(each[0] == "L" and own[each] > 0 for each in shared)
        for other, factor in by_shared[tuple(own[each] for each in shared)]:
            sums[tuple((own | other)[each] for each in indices)].append(sign * value * factor)
    return indices, _added(sums)


def _added(sums):
    return {key: total for key, parts in sums.items() if (total := sp.expand(sp.Add(*parts))) != 0}


def vertex_rule(theory, values):
    def rule(vertex, momenta, indices):
        outgoing = {place: -momentum for place, momentum in zip(vertex.places, momenta, strict=True)}
        total = 0
        for term in vertex.terms:
            color, lorentz, value = term.factors()
            at = defaultdict(sp.Dummy, zip(vertex.places, indices, strict=True))
            spinor, turned = dict(at), 1
            for row, column in term.chains:
                if not theory.field(vertex.fields[row]).barred:
                    spinor[vertex.places[row]] = inner = sp.Dummy()
                    turned *= F["C"](indices[row], inner)
                if theory.field(vertex.fields[column]).barred:
                    spinor[vertex.places[column]] = inner = sp.Dummy()
                    turned *= F["C"](inner, indices[column])
            color = color.replace(F["Identity"], F["triplets"])
            total += turned * _with_indices(color * lorentz, at, spinor, outgoing) * value.subs(values)
        return total

    return rule


def _with_indices(structure, at, spinor, outgoing):
    def renamed(call):
        name = call.func.__name__
        if name == "P":
            return F["P"](at[call.args[0]], outgoing[call.args[1]])
        pairs = zip(_SYMBOLS[name][0], call.args, strict=True)
        return call.func(*(spinor[n] if kind == "s" and n in spinor else at[n] for kind, n in pairs))

    return structure.xreplace({call: renamed(call) for call in structure.atoms(sp.core.function.AppliedUndef)})


def propagator_rule(theory, values, vectors):
    """In Feynman gauge."""

    def rule(name, momentum, indices):
        field, (a, b) = theory.field(name), indices
        mass, spin = sp.Symbol(field.attribute("mass")).subs({sp.Symbol("0"): 0, **values}), field.attribute("spin")
        value = sp.I / (square(_vector(momentum, vectors)) - mass**2)
        value *= {"1": 1, "3": F["triplets"](a, b), "8": F["octets"](a, b)}[field.attribute("color")]
        if spin != "2":
            return -value * F["Metric"](a, b) if spin == "3" else value
        mu, end = sp.Dummy(), b if field.charged else sp.Dummy()
        value *= F["P"](mu, momentum) * F["Gamma"](mu, a, end) + mass * F["Identity"](a, end)
        return value if field.charged else value * F["C"](b, end)

    return rule


def _vector(momentum, vectors):
    return reduce(sp.Matrix.add, [momentum.coeff(name) * vector for name, vector in vectors.items()])


def amplitude(graphs, momenta, values, *, weights=None):
    """The sum of the integrands, over the legs' indices. The ``momenta`` flow in; ``weights`` changes each weight."""
    assert graphs and reduce(sp.Matrix.add, momenta).is_zero_matrix
    theory, values = graphs[0].theory, {sp.Symbol(name): value for name, value in values.items()}
    vectors = {sp.Symbol(f"p{leg}"): momentum for leg, momentum in enumerate(momenta[:-1], 1)}
    rules = {"vertex": vertex_rule(theory, values), "propagator": propagator_rule(theory, values, vectors)}
    sums, shapes = defaultdict(list), set()
    for graph in graphs:
        integrand = graph.integrand(**rules) * (weights(graph.weight) / graph.weight if weights else 1)
        for summand in sp.Add.make_args(integrand.expand(deep=True)):
            if summand != 0:
                indices, entries = contract(*(_explicit(each, vectors) for each in sp.Mul.make_args(summand)))
                shapes.add(indices)
                for key, value in entries.items():
                    sums[key].append(value)
    [indices] = shapes
    return indices, _added(sums)


def _explicit(factor, vectors):
    if not isinstance(factor, sp.core.function.AppliedUndef):
        assert not factor.atoms(sp.core.function.AppliedUndef)
        return (), {(): factor}
    if factor.func == F["P"]:
        return tensor([("L", factor.args[0])], [4], _vector(factor.args[1], vectors).__getitem__)
    kinds, sizes, entry = _SYMBOLS[factor.func.__name__]
    return tensor(zip(kinds, factor.args, strict=True), sizes, entry)


def squared(graphs, momenta, values, **options):
    """Σ|M|² over the spins, where all legs are scalars or fermions without colour."""
    indices, entries = amplitude(graphs, momenta, values, **options)
    conjugate = tuple(("*", symbol) for _, symbol in indices), {k: sp.conjugate(v) for k, v in entries.items()}
    sums = []
    for leg, (name, p) in enumerate(zip(graphs[0].legs, momenta, strict=True), 1):
        if (field := graphs[0].theory.field(name)).odd:
            # At the vertex, ψ is u or v, and ψ̄ is ū or v̄. A Majorana field is a ψ.
            mass, sign, column = sp.sqrt(square(p)), sp.sign(p[0]), field.barred or not field.charged
            spins = sign * (slash(p) + mass * sp.eye(4)) if column else sign * (slash(p) - mass * sp.eye(4))
            sums.append(matrix(spins * GAMMA[0] if column else (GAMMA[0] * spins).T, index("s", leg), index("*", leg)))
    return contract((indices, entries), *sums, conjugate)[1].get((), 0)
