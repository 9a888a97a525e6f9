"""What benchmarks/catalog.py times, in the manner of algebra_cases.py. Trees are listed before the clock starts."""

from collections import Counter
from itertools import product

import algebra_cases


def _nested(text):
    """The trees of a text as sorted (colour, subtrees), which owes nothing to either system's order."""
    path, colour = [(0, [])], 0
    for character in text:
        if character == "[":
            path.append((colour, []))
        elif character == "]":
            root, below = path.pop()
            path[-1][1].append((root, tuple(sorted(below))))
        else:
            colour = int(character)
    return tuple(sorted(path[0][1]))


class Hopfqft(algebra_cases.Hopfqft):
    def trees(self, nodes, colours=1):
        self.algebra = self.hq.RootedTrees("01" if colours == 2 else None)
        return list(map(self.algebra, self.algebra.generators(nodes)))

    def antipode(self, x):
        return self.algebra.antipode(x)

    def forests(self, nodes):
        """In the basis of Grossman and Larson, by the forests below their extra root."""
        T = self.hq.RootedTrees()
        D, self.symmetry = self.hq.Dual(T), lambda key: T.symmetry_factor(T.element({key: 1}))
        return {_nested("".join(x.key)): T.symmetry_factor(x) * D(x) for x in T.basis(nodes)}

    def times(self, x, y):
        return x * y

    def compositions(self, *parts):
        self.algebra = self.hq.QuasiShuffleAlgebra()
        return list(map(self.algebra, parts))

    def finish(self, results):
        return all(results)

    def terms(self, x):
        if isinstance(x.algebra, self.hq.Dual):
            return [((_nested("".join(m.key)),), n / self.symmetry(m.key)) for m, n in x.terms()]
        if isinstance(x.algebra.base, self.hq.RootedTrees):
            return [(tuple(_nested("".join(f.key)) for f in m.tensor_factors), n) for m, n in x.terms()]
        return [(tuple(m.key), n.xreplace(self.point)) for m, n in x.terms()]


class Kauri:
    def __init__(self):
        import kauri
        from kauri import bck, gl

        self.kauri, self.coproduct, self.antipode = kauri, bck.coproduct, bck.antipode
        self.times = lambda x, y: gl.product(y, x)  # which attaches its second factor to its first
        self.has_extra_root = False

    def trees(self, nodes, colours=1):
        return list(self.kauri.colored_trees_of_order(nodes, colours))

    def forests(self, nodes):
        self.has_extra_root = True
        return {self._forest([tree]): tree for tree in self.trees(nodes + 1)}

    def _forest(self, trees):
        def text(nested):
            return "" if nested is None else f"{nested[-1]}[{''.join(map(text, nested[:-1]))}]"

        forest = _nested("".join(text(tree.list_repr) for tree in trees))
        return forest[0][1] if self.has_extra_root else forest

    def finish(self, results):
        pass

    def terms(self, x):
        return [(tuple(map(self._forest, forests)), n) for n, *forests in x]


class SageMath(algebra_cases.SageMath):
    def compositions(self, *parts):
        from sage.combinat.ncsf_qsym.qsym import QuasiSymmetricFunctions

        basis = QuasiSymmetricFunctions(self.ring).M()
        return [basis[list(each)] for each in parts]

    def antipode(self, x):
        return x.antipode()

    def finish(self, results):
        pass

    def terms(self, x):
        def letter(each):
            return each if isinstance(each, str) else int(each)

        return [(tuple(map(letter, word)), n(*self.point) if self.point else n) for word, n in x]


def digest(system, results):
    """Each result as its sorted terms. The systems may list their trees in different orders."""
    found = []
    for each in results:
        total = Counter()
        for key, value in system.terms(each):
            assert value == int(value)
            total[key] += int(value)
        found.append(sorted(term for term in total.items() if term[1]))
    return sorted(map(repr, found))


def tree_hopf(system, nodes=9, colours=1):
    trees = system.trees(nodes, colours)
    yield
    yield [f(tree) for tree in trees for f in (system.coproduct, system.antipode)]


def tree_coproducts(system):
    trees = system.trees(9)
    yield
    yield list(map(system.coproduct, trees))


def decorated_hopf(system):
    return tree_hopf(system, 6, 2)


def grossman_larson(system):
    forests = system.forests(4)
    x, y = (forests[_nested(text)] for text in ("[][][[]]", "[[][[]]]"))
    yield
    yield [system.times(x, y)]


def all_grossman_larson(system):
    forests = system.forests(4).values()
    yield
    yield [system.times(x, y) for x in forests for y in forests]


def long_shuffle(system):
    x, y = system.words("uvwuvvwu", "wwuvuwvu")
    yield
    yield [x * y]


def symbolic_shuffle(system):
    symbols = system.symbols(27)
    words = system.words(*map("".join, product("uvw", repeat=3)))
    x = sum(symbol * word for symbol, word in zip(symbols, words, strict=True))
    yield
    yield [x * x]


def quasi_shuffle(system):
    x, y = system.compositions((2, 1, 3, 1, 1, 4), (3, 2, 2, 1, 5, 1))
    yield
    yield [x * y]


def quasi_shuffle_antipodes(system):
    cuts = ("1" + "".join(each) for each in product(["1", ",1"], repeat=9))
    words = system.compositions(*(tuple(map(len, each.split(","))) for each in cuts))
    yield
    yield list(map(system.antipode, words))
