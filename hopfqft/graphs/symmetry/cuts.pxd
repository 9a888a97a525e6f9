cimport cython

cdef int BRIDGE, TADPOLE, LEG_CORRECTION, CUT_VERTEX, SNAIL, SELF_ENERGY

@cython.final
cdef class Cuts:
    cdef int size, total_legs, finished, clock, found, side_legs, omitted
    cdef int[::1] ends, legs, kind, head, following, visited, lowest, below

    @cython.locals(vertex=int, end=int)
    cdef int scan(self, int finished, int edges) noexcept
    @cython.locals(edge=int, end=int, root=int)
    cdef bint has_self_energy(self, int edges) noexcept
    @cython.locals(vertex=int)
    cdef int explore(self, int root, int omitted, int side_legs) noexcept
    @cython.locals(parts=int, legs_above=int, legless_part=bint, end=int, edge=int, other=int)
    cdef void visit(self, int vertex, int via) noexcept
    @cython.locals(kind=int)
    cdef void record_bridge(self, int edge, int legs) noexcept

@cython.locals(cuts=Cuts, index=int)
cpdef list find_bridges(int size, list edges)
