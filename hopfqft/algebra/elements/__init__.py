"""``Element``: a SymPy expression that keeps its terms in the raw form of ``arithmetic/terms.py``."""
