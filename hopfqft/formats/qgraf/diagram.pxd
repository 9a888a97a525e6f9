cimport cython
from hopfqft.graphs.record cimport OpenRecord

cdef int FIELD, KIND, FIELD_INDEX, FIELD_TYPE, PROPAGATOR_INDEX, VERTEX_INDEX, VERTEX_DEGREE, RAY_INDEX, PLACE
cdef int LEG_INDEX, COLUMNS, CHORD, REGULAR, SINGULAR

@cython.final
cdef class Diagram:
    cdef int legs, incoming, capacity, vertices, slots, propagators, loops, width, columns
    cdef bint turned, negative, routed
    cdef OpenRecord record
    cdef object symmetry, key_buffer
    cdef int[::1] barred, odd, kind_fields, kind_start, leg_slot, table, members, partner, plain, direction
    cdef int[::1] up, order, below, cut, flows
    cdef unsigned short[::1] key

    cdef int reserve(self, int size) except -1
    @cython.locals(slot=int, vertex=int)
    cpdef load(self, bytes record, inverse_weight)
    cdef inline int get(self, int column, int slot) noexcept
    cdef inline void put(self, int column, int slot, int value) noexcept
    cdef inline int owner(self, int slot) noexcept
    @cython.locals(degree=int, ray=int)
    cdef int number_vertex(self, int vertex, int kind, int first) noexcept
    @cython.locals(leg=int, slot=int, out=int, place=int)
    cdef void number_legs(self) noexcept
    @cython.locals(k=int, a=int, b=int)
    cdef void number_propagators(self) noexcept
    cdef inline int route(self) except -1
    @cython.locals(k=int, leg=int, loop=int, a=int, b=int)
    cdef int find_momenta(self) except -1
    @cython.locals(vertex=int, found=int, k=int, first=int, slot=int)
    cdef void grow_tree(self) noexcept
    cdef inline void feed(self, int slot, int name, int direction) noexcept
    @cython.locals(slot=int, other=int, row=int, name=int, leg=int, cut=int)
    cdef void pass_up(self, int vertex) noexcept
    @cython.locals(total=cython.longlong, vertex=int)
    cpdef vertex_sum(self, int[::1] weights)
    @cython.locals(total=cython.longlong, k=int)
    cpdef line_sum(self, int[::1] weights, int cuts)
    @cython.locals(k=int, vertex=int, agreed=int, leg=int)
    cpdef bint has_bridge(self, int[::1] side) except -1
    @cython.locals(k=int, start=int, slot=int, length=int)
    cpdef bint has_odd_fermion_loop(self) except -1
    @cython.locals(other=int)
    cdef int other_fermion(self, int slot) noexcept
    @cython.locals(vertex=int)
    cpdef bytes partition(self)
    @cython.locals(at=int, vertex=int, first=int, degree=int, ray=int)
    cpdef bytes topology(self)
    @cython.locals(leg=int)
    cpdef list leg_vertices(self)
    cdef inline void insert(self, int start, int stop, int value) noexcept
    cdef bytes key_bytes(self, int size)
