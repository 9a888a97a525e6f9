"""What benchmarks/label_sums.py times, in the manner of algebra_cases.py.

A product is a list of factors (name, label, …). Each label occurs twice, which is all that SymPy's tensors allow. Both
systems sum over a range of symbolic length N. The two canonical forms differ, so the digest writes them out for one N.
"""

from collections import Counter
from functools import reduce
from itertools import combinations, product
from math import prod
from random import Random

FIELDS = ("A", "chi")


class Hopfqft:
    def __init__(self):
        import sympy.tensor.tensor  # which SymPy's first Add would import on the clock

        import hopfqft as hq

        self.hq, self.sp, self.size, self.labels = hq, sympy, sympy.Symbol("N"), sympy.symbols("k:20")
        self.algebra = hq.SymmetricAlgebra(hq.BosonicSpace("A") + hq.FermionicSpace("chi"))
        self.heads = dict(zip(FIELDS, self.algebra.fields, strict=True))
        self.heads |= {"B": sympy.Function("B"), "f": sympy.Function("f"), "delta": sympy.KroneckerDelta}

    def summed(self, factors):
        summand = prod(self.heads[name](*(self.labels[k] for k in labels)) for name, *labels in factors)
        return self.hq.sum_over(summand, *((self.labels[k], 1, self.size) for k in _labels(factors)))

    def total(self, terms):
        return sum(terms)

    def times(self, x, y):
        return x * y

    def finish(self, x):
        return [bool(each) for each in x]

    def written_out(self, x, size):
        x = x.subs(self.size, size).doit()
        for name in "Bf":
            x = x.replace(self.heads[name], lambda *labels: self.sp.Integer(_entry(map(int, labels))))
        return {
            tuple(sorted((each.name, int(each.labels[0])) for each in term.generators)): int(value)
            for term, value in x.terms()
        }


class SymPy:
    """The metric is symmetric, so it does not matter which of two labels is up."""

    def __init__(self):
        from sympy.tensor import tensor

        self.tensor, self.kind = tensor, tensor.TensorIndexType("L", dummy_name="L")
        self.labels = tensor.tensor_indices("k:20", self.kind)
        self.heads = {name: tensor.TensorHead(name, [self.kind], comm=int(name == "chi")) for name in ("f", *FIELDS)}
        self.heads |= {"B": tensor.TensorHead("B", [self.kind] * 2), "delta": self.kind.metric}

    def summed(self, factors):
        places = {k: [-self.labels[k], self.labels[k]] for k in _labels(factors)}
        term = self.tensor.TensMul(
            *(self.heads[name](*(places[k].pop() for k in own)) for name, *own in factors)
        ).doit()
        has_delta = any(name == "delta" for name, *_ in factors)
        return self.tensor.canon_bp(term.contract_metric(self.kind.metric) if has_delta else term)

    def total(self, terms):
        return self.tensor.TensAdd(*terms).doit()

    def times(self, x, y):
        return self.tensor.canon_bp((x * y).expand())

    def finish(self, x):
        return True

    def written_out(self, x, size):
        total = Counter()
        for term in x.args if isinstance(x, self.tensor.TensAdd) else [x] if x != 0 else []:
            own = [each for each in term.args if isinstance(each, self.tensor.Tensor)]
            factors = [(each.head.name, *(label.name for label in each.indices)) for each in own]
            for monomial, value in _written_out(factors, size):
                total[monomial] += int(term.coeff) * value
        return {monomial: value for monomial, value in total.items() if value}


def _labels(factors):
    return sorted({label for _, *labels in factors for label in labels})


def _entry(labels):
    return Random(str(list(labels))).randint(1, 99)


def _written_out(factors, size):
    labels = _labels(factors)
    for values in product(range(1, size + 1), repeat=len(labels)):
        at = dict(zip(labels, values, strict=True))
        fields = [(name, at[own[0]]) for name, *own in factors if name in FIELDS]
        odd = [label for name, label in fields if name == "chi"]
        if sign := prod((b > a) - (b < a) for a, b in combinations(odd, 2)):
            yield tuple(sorted(fields)), sign * prod(_entry(map(at.get, own)) for x, *own in factors if x not in FIELDS)


def digest(system, result):
    return [sorted(system.written_out(each, system.checked_size).items()) for each in result]


def _power(system, products, exponent):
    yield
    yield [reduce(system.times, [system.total([system.summed(each) for each in products])] * exponent)]


def _each(system, products):
    yield
    yield [system.summed(each) for each in products]


def boson_power(system):
    system.checked_size = 2
    return _power(system, [[("B", 0, 1), ("A", 0), ("A", 1)], [("f", 0), ("A", 0)], [("A", 0), ("A", 0)]], 4)


def fermion_power(system):
    system.checked_size = 4
    ends = [("chi", 0), ("chi", 1)]
    return _power(system, [[("B", 0, 1), *ends], [("B", 0, 2), ("B", 2, 1), *ends], [("f", 0), ("chi", 0)]], 2)


def boson_chains(system):
    system.checked_size = 2
    return _each(system, [[("A", 0), *(("B", k, k + 1) for k in range(n)), ("A", n)] for n in range(1, 9)])


def networks(system):
    system.checked_size, numbers, products = 2, Random(1), []
    for _ in range(60):
        ends = numbers.sample(2 * [*range(5)], 10)
        products.append([("chi", ends[8]), *(("B", *ends[k : k + 2]) for k in range(0, 8, 2)), ("chi", ends[9])])
    return _each(system, products)


def delta_chains(system):
    system.checked_size = 2
    return _each(system, [[("A", 0), *(("delta", k, k + 1) for k in range(n)), ("chi", n)] for n in range(1, 13)])
