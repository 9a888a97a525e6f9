"""Graphs for other programs. Each module registers its format."""

from hopfqft.formats.exports import dot, form  # noqa: F401
from hopfqft.formats.exports.networks import to_networkx
from hopfqft.formats.exports.nickel import from_nickel, to_nickel
from hopfqft.formats.exports.pysecdec import to_pysecdec

__all__ = ["from_nickel", "to_networkx", "to_nickel", "to_pysecdec"]
