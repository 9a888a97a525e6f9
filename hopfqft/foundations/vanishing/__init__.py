"""Whether a scalar is zero: yes, no, or unknown.

``decision`` has the test. It says yes if the scalar simplifies to 0, and no if ``values`` finds a value that is not 0.
Kronecker's δ's are no independent symbols, so ``cases`` first goes through the ways in which labels can coincide.
"""
