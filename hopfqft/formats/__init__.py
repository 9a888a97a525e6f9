"""Text in and out: model files, QGRAF's control and style files, saved expansions and elements, and exports."""

from hopfqft.formats import table
from hopfqft.formats.exports import dot, form, networks, nickel, pysecdec
from hopfqft.formats.exports.networks import to_networkx
from hopfqft.formats.exports.nickel import from_nickel, to_nickel
from hopfqft.formats.exports.pysecdec import to_pysecdec
from hopfqft.formats.model_files import load_theory, save_theory
from hopfqft.formats.saved import load_elements, load_graphs, save_elements, stream_graphs, writer
from hopfqft.graphs.expansion import FORMATS, Format

__all__ = [
    "from_nickel",
    "load_elements",
    "load_graphs",
    "load_theory",
    "save_elements",
    "save_theory",
    "stream_graphs",
    "to_networkx",
    "to_nickel",
    "to_pysecdec",
]

FORMATS["table"] = Format(table.write, (".txt",), shows_marks=True)
FORMATS["networkx"] = Format(networks.write, shows_marks=True)
FORMATS["dot"] = Format(dot.write, (".dot", ".gv"))
FORMATS["form"] = Format(form.write, (".frm", ".form"))
FORMATS["nickel"] = Format(nickel.write, (".nickel",))
FORMATS["pysecdec"] = Format(pysecdec.write)
FORMATS["jsonl"] = Format(writer.write, (".jsonl",), shows_marks=True)
