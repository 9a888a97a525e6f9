cimport cython
from hopfqft.graphs.batch cimport Batch

cdef int OPENING, KINDS, EDGES, POSITIVE, NEGATIVE, UNIT, CLOSING, VERTEX

@cython.final
cdef class LineWriter:
    cdef object frame, buffer
    cdef bint with_units, with_kinds
    cdef int legs, slots
    cdef Py_ssize_t length, longest_text
    cdef unsigned char[::1] text, output
    cdef int[::1] text_start, roles, role_start, role, record

    cdef int reserve(self, Py_ssize_t more) except -1
    @cython.locals(size=Py_ssize_t, k=Py_ssize_t)
    cdef int unpack(self, bytes record) except -1
    @cython.locals(vertices=int, slot=int, k=int, vertex=int, kind=int)
    cdef void write_vertices(self) noexcept
    @cython.locals(partner=int, group=int, a=int, b=int)
    cdef void write_edges(self) noexcept
    cdef int write_weight(self, inverse_weight) except -1
    cdef inline void end_list(self, int items) noexcept
    @cython.locals(start=int, size=int, k=int)
    cdef inline void put(self, int text) noexcept
    cdef inline void put_pair(self, int first, int second) noexcept
    cdef inline void put_number(self, long long number) noexcept
