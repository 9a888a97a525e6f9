"""Whether a scalar is zero: yes, no, or unknown.

``decision`` has the test. It settles rational functions exactly, with ``exact_fields``. Otherwise it says no if
``values`` finds a value that is not 0, and yes if the scalar simplifies to 0.
Kronecker's δ's are no independent symbols, so ``cases`` first goes through the ways in which labels can coincide.
"""
