"""All that the layers above ``algebra/`` may know of its arithmetic and of the inside of an element.

``terms_of`` gives the raw terms of an element, and ``make`` or ``value_of`` the element of raw terms. In between, terms
are summed in a dictionary with ``accumulate`` and finished with ``cleaned``. An algebra's ``term_arithmetic``
multiplies them. ``coefficient`` checks a user's scalar, ``renewed`` takes one from SymPy, and ``scalar`` gives it back.
"""

from hopfqft.algebra.arithmetic.algebras import Arithmetic, NoAntipodeError, tensor_product
from hopfqft.algebra.arithmetic.atoms import Contents, Modulus
from hopfqft.algebra.arithmetic.bound.conditions import conditions_of, presumed
from hopfqft.algebra.arithmetic.bound.contraction import kernel
from hopfqft.algebra.arithmetic.bound.products import multiplied
from hopfqft.algebra.arithmetic.bound.sums import SCALAR_SUMS
from hopfqft.algebra.arithmetic.bound.ties import new_label, through_sums
from hopfqft.algebra.arithmetic.coefficients import (
    Coefficient,
    coefficient,
    definite,
    expanded,
    is_inexact,
    normalised,
    renewed,
    scalar,
)
from hopfqft.algebra.arithmetic.edges import has_bound_labels
from hopfqft.algebra.arithmetic.free import FreeArithmetic
from hopfqft.algebra.arithmetic.generators import derived
from hopfqft.algebra.arithmetic.monomials import Alphabet, Monomial
from hopfqft.algebra.arithmetic.ratios import (
    Exact,
    Ring,
    common_ring,
    constant_term,
    inverse_of,
    ring_of,
    size_of,
)
from hopfqft.algebra.arithmetic.terms import (
    ALL,
    SCALAR,
    Basis,
    Edge,
    Edges,
    Key,
    Terms,
    accumulate,
    add_to,
    basis_terms,
    cleaned,
    combination,
    divided,
    edge,
    extended,
    has_edges,
    has_sums,
    is_explicit,
    moved,
    over_denominator,
    scaled,
    weight,
)
from hopfqft.algebra.elements.changes import require_same_algebra
from hopfqft.algebra.elements.element import (
    Element,
    exact_terms_of,
    make,
    presuming,
    terms_of,
    value_of,
    with_conditions,
)
from hopfqft.algebra.elements.hidden import with_edges_seen
from hopfqft.algebra.elements.substitution import single_generator
from hopfqft.algebra.elements.support import fields_in, labels_in, relabelled, space_of
from hopfqft.algebra.elements.vanishing import terms_vanish, with_canonical_scalars
