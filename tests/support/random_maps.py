"""Random maps, each with an equal one that is written differently, and with one that is slightly damaged.

A recipe is a nested tuple, so that the same map can be made in any algebra.
"""

from fractions import Fraction

import hopfqft as hq

#: (factors taken, factors given)
LEAVES = {"id": (1, 1), "S": (1, 1), "m": (2, 1), "Δ": (1, 2), "τ": (2, 2), "η": (0, 1), "ε": (1, 0), "Δ'": (1, 2)}
FIELD_LEAVES = {"T": (1, 1), "Q": (1, 2), "Y": (1, 1), "π1": (1, 1), "π2": (1, 1), "Δ≥2": (1, 2), "π2⊗": (2, 2)}
ID, ANTIPODE, UNIT = ("id",), ("S",), ("∘", ("η",), ("ε",))
#: Each map's leaf, and another way to write it in any Hopf algebra.
EQUAL = {
    "id": [("*", ID, ANTIPODE, ID), ("*", UNIT, ID), ("∘", ("⊗", ("ε",), ID), ("Δ",)), ("+", ID, ("-", ID, ID))],
    "S": [("*", ANTIPODE, ID, ANTIPODE), ("*", ANTIPODE, ("∘", ("*", ID, ANTIPODE), ANTIPODE))],
    "m": [("∘", ("m",), ("τ",), ("τ",)), ("∘", ("m",), ("⊗", ("m",), ID), ("⊗", ID, ("η",), ID))],
    "Δ": [("∘", ("⊗", ID, ("ε",), ID), ("⊗", ("Δ",), ID), ("Δ",)), ("∘", ("τ",), ("τ",), ("Δ",))],
    "ε": [("∘", ("ε",), ANTIPODE)],
    "η": [("∘", ANTIPODE, ("η",))],
    "Δ'": [("∘", ("⊗", ("-", ID, UNIT), ("-", ID, UNIT)), ("Δ",))],
    "Y": [("*", ("π1",), ID)],
    "π1": [("*", ("Y",), ANTIPODE)],
    "π2": [("scale", Fraction(1, 2), ("*", ("π1",), ("π1",)))],
    "T": [("∘", ("m",), ("⊗", ("∘", ("T",), ("η",)), ID))],
    "Q": [("∘", ("τ",), ("Q",))],
}
#: And one that is the same only in some algebras, or in none.
NEARLY = {
    "id": [("∘", ANTIPODE, ANTIPODE), ANTIPODE, ("*", ANTIPODE, ("∘", ANTIPODE, ANTIPODE), ID), ("-", ID, UNIT)],
    "S": [ID, ("∘", ANTIPODE, ANTIPODE, ANTIPODE), ("scale", -1, ID)],
    "m": [("∘", ("m",), ("τ",))],
    "Δ": [("∘", ("τ",), ("Δ",)), ("Δ'",)],
    "τ": [("⊗", ID, ID)],
    "Δ'": [("Δ",), ("∘", ("τ",), ("Δ'",))],
    "Y": [ID, ("∘", ("Y",), ("Y",))],
    "π1": [("π2",)],
    "T": [("scale", 2, ("T",))],
    "Δ≥2": [("Δ'",)],
    "π2⊗": [("⊗", ("π1",), ("π1",))],
}


def recipe(rng, takes, gives, size, leaves):
    fitting = [name for name, shape in leaves.items() if shape == (takes, gives)]
    if size <= 0:
        if fitting:
            return (rng.choice(fitting),)
        return ("∘", recipe(rng, 1, gives, 0, leaves), recipe(rng, takes, 1, 0, leaves))
    kind, sizes = rng.choice("∘∘∘⊗⊗*+-"), (size - 1, rng.randrange(size) - 1)
    if kind == "⊗" and max(takes, gives) == 2:
        left = rng.choice([(i, j) for i in range(takes + 1) for j in range(gives + 1) if 0 < i + j < takes + gives])
        return (
            "⊗",
            recipe(rng, *left, sizes[0], leaves),
            recipe(rng, takes - left[0], gives - left[1], sizes[1], leaves),
        )
    if kind in "+-" or (kind == "*" and takes == 1):
        return kind, *(recipe(rng, takes, gives, each, leaves) for each in sizes)
    middle = rng.choice([1, 2, 2])
    return "∘", recipe(rng, middle, gives, sizes[0], leaves), recipe(rng, takes, middle, sizes[1], leaves)


def rewritten(rng, tree, rules, chance):
    if len(tree) == 1:
        return rng.choice(rules[tree[0]]) if tree[0] in rules and rng.random() < chance else tree
    return tuple(rewritten(rng, each, rules, chance) if isinstance(each, tuple) else each for each in tree)


def pair(rng, leaves, *, damaged):
    tree = recipe(rng, rng.choice([1, 1, 2]), rng.choice([1, 1, 2]), 3, leaves)
    other = tree
    for _ in range(20 * damaged):
        if (other := rewritten(rng, tree, NEARLY, 0.15)) != tree:
            break
    return tree, rewritten(rng, other, EQUAL, 0.4)


def made(H, tree):
    kind, *parts = tree
    if not parts:
        return {
            "id": lambda: H.identity,
            "S": lambda: H.antipode,
            "m": lambda: H.product,
            "Δ": lambda: H.coproduct,
            "τ": lambda: H.braiding,
            "η": lambda: H.unit,
            "ε": lambda: H.counit,
            "Δ'": lambda: H.reduced_coproduct,
            "T": lambda: hq.T(H),
            "Q": lambda: hq.Q(H),
            "Y": lambda: H.grading,
            "π1": lambda: H.projection(1),
            "π2": lambda: H.projection(2),
            "Δ≥2": lambda: H.truncated_coproduct(2),
            "π2⊗": lambda: H.tensor_power(2).projection(2),
        }[kind]()
    if kind == "scale":
        return parts[0] * made(H, parts[1])
    first, *others = (made(H, each) for each in parts)
    if kind in "⊗*":
        return {"⊗": hq.tensor, "*": hq.convolve}[kind](first, *others)
    for each in others:
        first = first @ each if kind == "∘" else first + each if kind == "+" else first - each
    return first


def first_difference(f, g, degree):
    """By plain evaluation, with no verdict: the lowest degree up to the given one at which two maps differ."""
    for n in range(degree + 1):
        for x in f.domain.basis(n):
            difference = f(x) - g(x)
            if (difference.doit() if isinstance(difference, hq.Element) else difference) != 0:
                return n
    return None
