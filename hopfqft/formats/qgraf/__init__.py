"""Running the input files of the diagram generator QGRAF.

A *control file*, usually ``qgraf.dat``, names a model, a process, the loop orders, and which diagrams to keep. A *style
file* is a template for the text of each diagram.

``control`` reads a control file, and ``declarations`` its model. ``selection`` turns the ``options`` and ``conditions``
into a request for graphs, and into tests for what no request can say. ``style`` parses a style file, ``keywords``
compiles it into instructions, and a ``printer`` runs those on each ``diagram``. ``listing`` makes one output file, and
``run`` does all of it.
"""

from hopfqft.formats.qgraf.control import VERSION_READ
from hopfqft.formats.qgraf.listing import styled
from hopfqft.formats.qgraf.run import run_control_file

__all__ = ["VERSION_READ", "run_control_file", "styled"]
