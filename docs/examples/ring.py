"""A field space of one's own: a scalar on a ring of sites. Its action is registered as a source of vertices."""

from dataclasses import dataclass

import sympy as sp

import hopfqft as hq


class Ring(hq.FieldSpace):
    """The propagator is the inverse of the lattice operator −∇² + mass²."""

    def __init__(self, sites, mass):
        shift = sp.Matrix(sites, sites, lambda i, j: int(j == (i + 1) % sites))
        self.green = ((2 + mass**2) * sp.eye(sites) - shift - shift.T).inv()
        self.site = {f"phi_{n}": n for n in range(sites)}

    @property
    def fields(self):
        return [hq.Field(name, grade=0) for name in self.site]

    def propagator(self, a, b):
        return self.green[self.site[a.name], self.site[b.name]]


@dataclass
class QuarticAction:
    ring: Ring
    coupling: sp.Expr


@hq.register("vertex_function", QuarticAction)
def _(action):
    fields = hq.SymmetricAlgebra(action.ring).fields
    return hq.vertex_function(-action.coupling * sum(phi**4 for phi in fields) / 24)
