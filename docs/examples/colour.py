"""A Z2×Z2 colour sign rule, and a space of fields that obey it."""

import hopfqft as hq


class ColourRule(hq.SignRule):
    """A grade is a pair of bits. Two things anticommute when the dot product of their grades is odd."""

    neutral = (0, 0)

    def add(self, first, second):
        return (first[0] ^ second[0], first[1] ^ second[1])

    def sign(self, first, second):
        return (-1) ** (first[0] * second[0] + first[1] * second[1])


class ColourSpace(hq.FieldSpace):
    """Two kinds of fermions that commute with each other, and a boson w that anticommutes with both."""

    sign_rule = ColourRule()
    fields = (
        hq.Field("w", grade=(1, 1)),
        hq.Field("p", grade=(1, 0)),
        hq.Field("pbar", grade=(1, 0)),
        hq.Field("q", grade=(0, 1)),
        hq.Field("qbar", grade=(0, 1)),
    )

    def propagator(self, a, b):
        entries = {("w", "w"): 1, ("p", "pbar"): 1, ("pbar", "p"): -1, ("q", "qbar"): 1, ("qbar", "q"): -1}
        return entries.get((a.name, b.name), 0)
