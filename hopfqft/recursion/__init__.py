"""Mestre and Oeckl's recursion for connected graphs and n-point functions, on the algebra S(V) of any field space.

``operators`` has the edge R and the maps T and Q, which add an edge to a graph. ``omega`` builds from them Ω, the sum
of all connected graphs. ``vertex_functions`` has ν, the value of one vertex, and ``sigma`` the connected functions σ,
for which ``corollary16`` needs no graphs. ``convolution`` and ``transforms`` lead from σ to the complete and the 1PI
functions. Lemmas, propositions and corollaries have the numbers that they have in the paper.
"""
