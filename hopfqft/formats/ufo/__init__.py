"""Theories from UFO models: folders of Python files, as FeynRules writes them. The files are parsed and never run.

``sources`` turns the files into syntax trees, and ``declarations`` finds the objects that they would construct.
``particles`` turns these into fields, and ``vertices`` into vertices, whose signs need the fermion ``chains`` of each
Lorentz structure. ``cards`` reads values for the parameters, and ``parameters`` works out which couplings then vanish.
``reader`` puts it together.
"""

from hopfqft.formats.ufo.reader import read_ufo

__all__ = ["read_ufo"]
