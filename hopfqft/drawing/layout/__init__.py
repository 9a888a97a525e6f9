"""Where the vertices and lines of a graph go. Nothing here knows of fields or of file formats.

A graph is given as *nodes*, which are its vertices and the outer ends of its legs, and *links*, which are its edges. It
falls into *pieces*: bridges, self-loops and *blocks*, the parts that stay connected when any one node is removed. The
pieces form a ``tree``. A *port* of a block is a node through which legs are reached, and a *hook* is one on which only
a part without legs hangs.

A block is drawn in these steps, and ``blocks`` keeps the drawing with the lowest ``costs``:

- Self-energy insertions and closed fermion loops may be shrunk to points, and drawn round later (``clusters``).
- A path through the ports, the *frame*, is laid on a circle, a polygon or a straight line (``frames``).
- The other links fall into connected *fragments*, each of which goes inside or beside the frame (``regions``).
- These choices make up a *plan* (``plans``), which ``drafts`` and ``filling`` turn into points and arcs: a ``sketch``.

``whole`` then joins the pieces that lie between legs (``trunk``), brings the legs of a process to their ``places``, and
adds the parts without legs where there is room (``hangers``).

No step simulates forces or uses random numbers. So a straight line is exactly straight, and a picture never varies.
"""
