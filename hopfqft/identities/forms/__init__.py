"""Normal forms of maps. Maps with equal forms are equal in all degrees.

``words`` has those of any Hopf algebra, ``exponentials`` those of S(V), and ``walk`` finds either from a map's tree.
"""
