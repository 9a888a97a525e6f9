"""The *engine*, which generates one graph for each isomorphism class by a backtracking search in three stages.

Stage 1 (``topologies.py``) chooses a multigraph, whose legs are *stubs* without field or label. Stage 2 (``legs.py``)
puts the legs on the stubs, and stage 3 (``species.py``) a field on each edge. A *level* is one choice within a stage.

A ``pulse`` is a function that long loops call now and then. It lets progress bars, time limits and Ctrl-C act.
"""

from importlib.util import find_spec


def build() -> str:
    """Which build of the hot modules is running."""
    spec = find_spec(f"{__name__}.search")
    return "plain Python build" if spec and str(spec.origin).endswith(".py") else "compiled build"
