"""The classes that public calls return, for annotations and ``isinstance``. Their constructors are internal."""

from hopfqft.algebra.abstract.fields import FieldAlgebra
from hopfqft.algebra.maps.coproducts import Counit
from hopfqft.algebra.symmetric import FieldOperator
from hopfqft.calculus.linear_algebra.generic_list import GenericList
from hopfqft.calculus.wick.twists import LaplacePairing
from hopfqft.formats.saved.loading import SavedStream
from hopfqft.foundations.scalars import Scalar
from hopfqft.graphs.certificate import Comparison
from hopfqft.graphs.fermions.explanation import Factor, SignExplanation
from hopfqft.graphs.fermions.lines import FermionLine, Line
from hopfqft.graphs.indices.flows import Flow
from hopfqft.graphs.model import Attributes, Model, Species
from hopfqft.graphs.table import Table
from hopfqft.graphs.vertex_terms import Term
from hopfqft.identities.sweedler import SweedlerForm
from hopfqft.presentations.algebras import PresentedAlgebra, PresentedHopfAlgebra
from hopfqft.presentations.doubles import DrinfeldDouble
from hopfqft.presentations.maps import QuotientMap
from hopfqft.presentations.representations import Representation
from hopfqft.presentations.twists import TwistedAlgebra
from hopfqft.renormalization.subgraphs import Subgraph
from hopfqft.spaces.fields import Generator

__all__ = [
    "Attributes",
    "Comparison",
    "Counit",
    "DrinfeldDouble",
    "Factor",
    "FermionLine",
    "FieldAlgebra",
    "FieldOperator",
    "Flow",
    "Generator",
    "GenericList",
    "LaplacePairing",
    "Line",
    "Model",
    "PresentedAlgebra",
    "PresentedHopfAlgebra",
    "QuotientMap",
    "Representation",
    "SavedStream",
    "Scalar",
    "SignExplanation",
    "Species",
    "Subgraph",
    "SweedlerForm",
    "Table",
    "Term",
    "TwistedAlgebra",
]
