"""Theories from UFO models, whose Python files are parsed and never run.

``sources`` turns files into syntax trees, and ``declarations`` finds the objects that they would construct.
``particles`` and ``vertices`` make ours of those, with the fermion ``chains`` of each Lorentz structure. ``parameters``
works out which couplings vanish for the values of a restriction card, from ``cards``. ``reader`` puts it together.
"""

from hopfqft.formats.ufo.reader import read_ufo

__all__ = ["read_ufo"]
