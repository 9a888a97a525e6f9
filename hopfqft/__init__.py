"""Connected Feynman graphs, with exact signs and weights, from the Hopf algebra of field operators."""

from hopfqft import drawing  # noqa: F401 (it registers the pictures)
from hopfqft.formats import *  # noqa: F403
from hopfqft.foundations.errors import HopfQFTError, LimitError
from hopfqft.foundations.plugins import register
from hopfqft.foundations.version import VERSION as __version__
from hopfqft.graphs.graph import Graph
from hopfqft.graphs.model import Vertex
from hopfqft.graphs.sums import GraphSum
from hopfqft.spaces import sums  # noqa: F401
from hopfqft.spaces.fields import Field
from hopfqft.spaces.finite import FiniteSpace
from hopfqft.spaces.labelled import BosonicSpace, FermionicSpace
from hopfqft.spaces.signs import KoszulRule, SignRule
from hopfqft.spaces.space import FieldSpace
from hopfqft.theories.stream import GraphStream
from hopfqft.theories.theory import Theory
