cimport cython

cdef int BRIDGE, TADPOLE, LEG_CORRECTION, CUT_VERTEX, SNAIL

@cython.final
cdef class Cuts:
    cdef int size, total_legs, finished, clock, found, bridges
    cdef int[::1] ends, legs, kind, head, following, visited, lowest, below, via, order, last

    @cython.locals(vertex=int, end=int)
    cdef int scan(self, int finished, int edges) noexcept
    @cython.locals(parts=int, legs_above=int, legless_part=bint, end=int, edge=int, other=int)
    cdef void visit(self, int vertex, int via) noexcept
    @cython.locals(kind=int)
    cdef void record_bridge(self, int edge, int legs) noexcept

@cython.final
cdef class SelfEnergies:
    cdef Cuts cuts
    cdef int count
    cdef int[::1] pairs, spanning, heights, numbers

    @cython.locals(cuts=Cuts, whole=int, k=int, upper=int, legs=int, spanning=int, later=int, lower=int, beyond=int,
                   between=int)
    cdef int find(self, int edges, bint rest_is_connected) noexcept
    @cython.locals(cuts=Cuts, vertex=int, edge=int, top=int, bottom=int, k=int, parent=int)
    cdef void span(self, int edges) noexcept
    cdef inline void book(self, int vertex, int spanning, int heights, int numbers) noexcept
    cdef inline void add(self, int first, int second) noexcept

@cython.locals(cuts=Cuts, index=int)
cpdef list find_bridges(int size, list edges)
