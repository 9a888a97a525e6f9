"""The generator of a theory's graphs: topologies, then legs, then species, one graph for each isomorphism class."""

from importlib.util import find_spec


def build() -> str:
    """Which build of the hot modules is running."""
    spec = find_spec(f"{__name__}.search")
    return "plain Python build" if spec and str(spec.origin).endswith(".py") else "compiled build"
