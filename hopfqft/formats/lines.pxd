cimport cython
from hopfqft.graphs.record cimport OpenRecord
from hopfqft.graphs.batch cimport Batch

cdef int OPENING, KINDS, EDGES, POSITIVE, NEGATIVE, UNIT, CLOSING, SEPARATOR, VERTEX

@cython.final
cdef class LineWriter:
    cdef object frame, buffer
    cdef bint with_units, with_kinds
    cdef int legs
    cdef OpenRecord record
    cdef Py_ssize_t longest_text
    cdef unsigned char[::1] text, halves, output
    cdef int[::1] text_start, half_length, roles, role_start, role, firsts

    @cython.locals(at=Py_ssize_t, k=Py_ssize_t)
    cdef bytes write(self, Batch batch)
    cdef int reserve(self, Py_ssize_t at, Py_ssize_t more) except -1
    @cython.locals(size=Py_ssize_t)
    cdef int unpack(self, bytes record) except -1
    @cython.locals(vertices=int, slot=int, k=int, vertex=int, kind=int, separator=int)
    cdef Py_ssize_t write_vertices(self, Py_ssize_t at) noexcept
    @cython.locals(count=int, group=int, a=int, b=int, k=int)
    cdef Py_ssize_t write_edges(self, Py_ssize_t at) noexcept
    @cython.locals(digits=bytes, k=Py_ssize_t)
    cdef Py_ssize_t write_weight(self, Py_ssize_t at, inverse_weight) except -1
    @cython.locals(start=Py_ssize_t, size=Py_ssize_t, offset=Py_ssize_t)
    cdef inline Py_ssize_t put(self, Py_ssize_t at, int text) noexcept
    cdef inline Py_ssize_t put_half(self, Py_ssize_t at, int half) noexcept
    cdef Py_ssize_t put_number(self, Py_ssize_t at, long long number) noexcept

@cython.locals(a=cython.uchar, b=cython.uchar, c=cython.uchar, d=cython.uchar,
               e=cython.uchar, f=cython.uchar, g=cython.uchar, h=cython.uchar)
cdef void copy_eight(unsigned char[::1] target, Py_ssize_t at, unsigned char[::1] source, Py_ssize_t start) noexcept
