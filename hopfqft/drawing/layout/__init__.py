"""Where the vertices and lines of a graph go. Nothing here knows of fields or of file formats.

A graph is a tree of *blocks* (2-connected parts), bridges and self-loops. Each block is drawn on a *frame*: a circle, a
polygon or a straight line (``frames``). The rest of the block goes inside or around the frame (``filling``), with
insertions and closed fermion loops as round *clusters* (``clusters``), and the best of several such drawings is kept
(``blocks``, from ``plans``, ``drafts`` and ``costs``).
The parts that lie between legs are then joined (``trunk``), and those without legs are hung where there is room
(``hangers``). The legs of a process keep their ``places``.

Every step is a construction, with no forces and no chance, so straight is exactly straight.
"""
