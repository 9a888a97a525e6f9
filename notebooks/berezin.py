"""The Gaussian–Berezin integral by Wick's theorem, with no graphs and nothing of the package's algebra.

Variables are integers. A polynomial is {(power of t, sorted variables): coefficient}, where a term of L with n fields
and loop order c carries t^(n − 2 + 2c). The l-loop part of an n-point cumulant is then its t^(n + 2l − 2).
"""

import random
from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from math import factorial, prod

import sympy as sp


class Integral:
    def __init__(self, odd, propagator, interaction):
        """``interaction`` lists (loop order, variables in order, coefficient)."""
        self.odd, self.propagator = odd, propagator
        self.lagrangian = defaultdict(int)
        for order, variables, coefficient in interaction:
            self.lagrangian[len(variables) - 2 + 2 * order, tuple(sorted(variables))] += coefficient * self.sign(
                variables
            )
        self.wick = cache(self.wick)

    def sign(self, variables):
        odd = [variable for variable in variables if self.odd[variable]]
        return 0 if len(set(odd)) < len(odd) else (-1) ** sum(a > b for a, b in combinations(odd, 2))

    def wick(self, variables):
        if not variables:
            return 1
        first, total, sign = variables[0], 0, 1
        for position, other in enumerate(variables[1:], 1):
            if self.propagator[first][other]:
                total += (
                    sign * self.propagator[first][other] * self.wick(variables[1:position] + variables[position + 1 :])
                )
            sign *= -1 if self.odd[first] and self.odd[other] else 1
        return total

    def exponential(self, top):
        total, power = defaultdict(int), {(0, ()): Fraction(1)}
        for k in range(1, top + 2):
            following = defaultdict(int)
            for (t, variables), coefficient in power.items():
                total[t, variables] += coefficient
                for (more, others), factor in self.lagrangian.items():
                    if t + more <= top and (sign := self.sign(variables + others)):
                        following[t + more, tuple(sorted(variables + others))] += sign * coefficient * factor / k
            power = following
        return total

    def series(self, legs, top, *, connected):
        """The coefficients of t⁰ … t^top of ⟨legs⟩/Z, or of its cumulant. With no legs that is log Z."""
        weight = self.exponential(top)

        def raw(variables):
            values = [0] * (top + 1)
            for (t, others), coefficient in weight.items():
                values[t] += coefficient * self.sign(variables + others) * self.wick(tuple(sorted(variables + others)))
            return values

        vacuum = raw(())

        def divided(values):
            for n in range(top + 1):
                values[n] -= sum(values[k] * vacuum[n - k] for k in range(n))
            return values

        moment = cache(lambda variables: divided(raw(variables)))

        @cache
        def cumulant(variables):
            values = list(moment(variables))
            for size in range(len(variables) - 1):
                for chosen in combinations(range(1, len(variables)), size):
                    block, rest = (0, *chosen), [k for k in range(1, len(variables)) if k not in chosen]
                    swaps = sum(self.odd[variables[i]] and self.odd[variables[j]] for i in block for j in rest if j < i)
                    left, right = (
                        cumulant(tuple(variables[i] for i in block)),
                        moment(tuple(variables[j] for j in rest)),
                    )
                    for n in range(top + 1):
                        values[n] -= (-1) ** swaps * sum(left[k] * right[n - k] for k in range(n + 1))
            return values

        if not connected:
            return moment(tuple(legs))
        if legs:
            return cumulant(tuple(legs))
        return [Fraction(value, max(n, 1)) for n, value in enumerate(divided([n * z for n, z in enumerate(vacuum)]))]

    def cumulant(self, legs, loops):
        top = len(legs) + 2 * loops - 2
        return self.series(legs, top, connected=True)[top] if top >= 0 else 0


def random_propagator(rng, odd, pairs):
    """An invertible graded-symmetric matrix that is non-zero only on the given pairs."""
    while True:
        matrix = [[0] * len(odd) for _ in odd]
        for a, b in pairs:
            matrix[a][b] = 0 if odd[a] and a == b else rng.randint(-9, 9)
            matrix[b][a] = -matrix[a][b] if odd[a] else matrix[a][b]
        if sp.Matrix(matrix).det():
            return matrix


class ComponentModel:
    """A theory whose fields have components, with a random graded-symmetric tensor for each vertex."""

    def __init__(self, theory, seed):
        rng = random.Random(seed)
        self.parts, odd = {}, []
        for field in theory.fields:
            size = 1 if not field.odd else 2 if field.charged else 4
            self.parts[field.name] = range(len(odd), len(odd) + size)
            odd += [field.odd] * size
        pairs = [pair for f in theory.fields for pair in product(self.parts[f.name], self.parts[f.conjugate])]
        self.propagator = random_propagator(rng, odd, pairs)
        self.tensors = [self.tensor(rng, vertex.fields, odd) for vertex in theory.vertices]
        interaction = [
            (vertex.loops, indices, Fraction(entry, prod(map(factorial, Counter(vertex.fields).values()))))
            for vertex, tensor in zip(theory.vertices, self.tensors, strict=True)
            for indices, entry in tensor.items()
        ]
        self.integral = Integral(odd, self.propagator, interaction)

    def tensor(self, rng, fields, odd):
        raw = {indices: rng.randint(1, 99) for indices in product(*(self.parts[name] for name in fields))}
        tensor = defaultdict(int)
        for order in permutations(range(len(fields))):
            if tuple(fields[k] for k in order) == fields:
                moved = [k for k in order if odd[self.parts[fields[k]][0]]]
                sign = (-1) ** sum(a > b for a, b in combinations(moved, 2))
                for indices in raw:
                    tensor[indices] += sign * raw[tuple(indices[k] for k in order)]
        return {indices: entry for indices, entry in tensor.items() if entry}

    def legs(self, names):
        return [self.parts[name][names[:k].count(name) % len(self.parts[name])] for k, name in enumerate(names)]

    def value(self, graph):
        """Π propagators · Π vertices."""
        states, start = {(): 1}, 0
        for tensor in [{tuple(self.legs(graph.legs)): 1}, *(self.tensors[kind] for kind in graph.kinds)]:
            following = defaultdict(int)
            for (state, value), (indices, entry) in product(states.items(), tensor.items()):
                known, term = dict(state) | dict(enumerate(indices, start)), value * entry
                for a, b in graph.edges:
                    if a in known and b in known:
                        term *= self.propagator[known.pop(a)][known.pop(b)]
                following[tuple(known.items())] += term
            states, start = following, start + len(next(iter(tensor)))
        return states[()]
