"""QGRAF's control files and style files.

``control`` reads a control file and ``declarations`` its model. ``selection`` turns the ``options`` and ``conditions``
into a request, and into tests for what no request can say. ``style`` parses a style file, ``keywords`` compiles it, and
a ``printer`` runs that on each ``diagram``. ``listing`` joins the three sections, and ``run`` does all of it.
"""

from hopfqft.formats.qgraf.control import VERSION_READ
from hopfqft.formats.qgraf.listing import styled
from hopfqft.formats.qgraf.run import run_control_file

__all__ = ["VERSION_READ", "run_control_file", "styled"]
