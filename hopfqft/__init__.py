"""Connected Feynman graphs, with exact signs and weights, from the Hopf algebra of field operators."""

from hopfqft.algebra.abstract.graded import GradedAlgebra
from hopfqft.algebra.abstract.hopf import HopfAlgebra
from hopfqft.algebra.abstract.polynomial import PolynomialHopfAlgebra
from hopfqft.algebra.abstract.products import TensorPower, braiding
from hopfqft.algebra.elements.element import Element
from hopfqft.algebra.generic import GenericHopfAlgebra
from hopfqft.algebra.maps.coproducts import Coproduct
from hopfqft.algebra.maps.linear_map import LinearMap
from hopfqft.algebra.maps.own_maps import algebra_map, derivation, linear_map
from hopfqft.algebra.maps.tensors import convolve, tensor
from hopfqft.algebra.symmetric import SymmetricAlgebra
from hopfqft.calculus.derivatives.by_generator import berezin, derivative
from hopfqft.calculus.derivatives.label_sums import sum_over
from hopfqft.calculus.linear_algebra.matrices import matrix_of
from hopfqft.calculus.linear_algebra.solving import solve_for
from hopfqft.calculus.linear_algebra.subspaces import cohomology, image, kernel, primitives
from hopfqft.calculus.series.functions import exp, inverse, log
from hopfqft.calculus.wick.gaussian import effective_action, free_expectation, integrate_out
from hopfqft.calculus.wick.twists import laplace_pairing, twisted_product, wick_map
from hopfqft.catalog.faa_di_bruno import FaaDiBruno
from hopfqft.catalog.quasi_shuffle import QuasiShuffleAlgebra
from hopfqft.catalog.shuffle import ShuffleAlgebra
from hopfqft.catalog.trees import RootedTrees
from hopfqft.drawing import draw
from hopfqft.formats import (
    from_nickel,
    load_elements,
    load_graphs,
    load_theory,
    save_elements,
    save_theory,
    stream_graphs,
    to_networkx,
    to_nickel,
    to_pysecdec,
)
from hopfqft.foundations.errors import HopfQFTError, LimitError
from hopfqft.foundations.plugins import register
from hopfqft.foundations.version import VERSION as __version__
from hopfqft.graphs.certificate import Certificate
from hopfqft.graphs.from_tensors import graphs_of
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Vertex
from hopfqft.graphs.sums import GraphSum
from hopfqft.identities.axioms import check_axioms
from hopfqft.identities.sweedler import sweedler
from hopfqft.identities.verdict import Verdict
from hopfqft.identities.verification import verify
from hopfqft.interactive import export as _export
from hopfqft.presentations.algebras import FreeAlgebra
from hopfqft.presentations.commutators import commutator
from hopfqft.presentations.doubles import drinfeld_double
from hopfqft.presentations.dual import Dual
from hopfqft.presentations.quotients import check_ideal, quotient
from hopfqft.presentations.r_matrices import check_r_matrix
from hopfqft.presentations.representations import representation
from hopfqft.presentations.twists import drinfeld_twist
from hopfqft.recursion.convolution import convolution_exp, convolution_inverse, convolution_log
from hopfqft.recursion.omega import Omega
from hopfqft.recursion.operators import Q, R, T
from hopfqft.recursion.sigma import connected_functions, sigma
from hopfqft.recursion.transforms import (
    connected_from_one_pi,
    one_pi_from_connected,
)
from hopfqft.recursion.vertex_functions import VertexFunction, vertex_function
from hopfqft.renormalization.bphz import BPHZ
from hopfqft.renormalization.connes_kreimer import ConnesKreimer
from hopfqft.renormalization.marks import MarkedGraph
from hopfqft.renormalization.omissions import UnsubtractedWarning
from hopfqft.spaces import sums as _sums  # noqa: F401 (it registers V + W)
from hopfqft.spaces.fields import Field
from hopfqft.spaces.finite import FiniteSpace
from hopfqft.spaces.labelled import BosonicSpace, FermionicSpace
from hopfqft.spaces.signs import KoszulRule, SignRule
from hopfqft.spaces.space import FieldSpace
from hopfqft.theories import vertex_function as _vertex_function  # noqa: F401 (it registers a theory's vertex function)
from hopfqft.theories.running.stream import GraphStream
from hopfqft.theories.theory import Theory

# isort: split
from hopfqft import types as types

__all__ = [
    "BPHZ",
    "BosonicSpace",
    "Certificate",
    "ConnesKreimer",
    "Coproduct",
    "Dual",
    "Element",
    "FaaDiBruno",
    "FermionicSpace",
    "Field",
    "FieldSpace",
    "FiniteSpace",
    "FreeAlgebra",
    "GenericHopfAlgebra",
    "GradedAlgebra",
    "Graph",
    "GraphStream",
    "GraphSum",
    "HopfAlgebra",
    "HopfQFTError",
    "KoszulRule",
    "LimitError",
    "LinearMap",
    "MarkedGraph",
    "Omega",
    "PolynomialHopfAlgebra",
    "Q",
    "QuasiShuffleAlgebra",
    "R",
    "RootedTrees",
    "ShuffleAlgebra",
    "SignRule",
    "SymmetricAlgebra",
    "T",
    "TensorPower",
    "Theory",
    "UnsubtractedWarning",
    "Verdict",
    "Vertex",
    "VertexFunction",
    "__version__",
    "algebra_map",
    "berezin",
    "braiding",
    "check_axioms",
    "check_ideal",
    "check_r_matrix",
    "cohomology",
    "commutator",
    "connected_from_one_pi",
    "connected_functions",
    "convolution_exp",
    "convolution_inverse",
    "convolution_log",
    "convolve",
    "derivation",
    "derivative",
    "draw",
    "drinfeld_double",
    "drinfeld_twist",
    "effective_action",
    "exp",
    "free_expectation",
    "from_nickel",
    "graphs_of",
    "image",
    "integrate_out",
    "inverse",
    "kernel",
    "laplace_pairing",
    "linear_map",
    "load_elements",
    "load_graphs",
    "load_theory",
    "log",
    "matrix_of",
    "one_pi_from_connected",
    "primitives",
    "quotient",
    "register",
    "representation",
    "save_elements",
    "save_theory",
    "sigma",
    "solve_for",
    "stream_graphs",
    "sum_over",
    "sweedler",
    "tensor",
    "to_networkx",
    "to_nickel",
    "to_pysecdec",
    "twisted_product",
    "verify",
    "vertex_function",
    "wick_map",
]

_export(globals())


def __dir__() -> list[str]:
    return [*__all__, *(name for name in globals() if name.startswith("__"))]
