cimport cython
from hopfqft.foundations.labelling.group cimport Group

cdef int SMALLER, UNDECIDED, EQUAL, GREATER

@cython.final
cdef class Labelling:
    cdef int size, steps
    cdef object pulse
    cdef int[::1] colour, matrix, neighbours, neighbour_count, later_count, cell, position, candidates, beaten
    cdef readonly int[::1] order
    cdef readonly Group group

    @cython.locals(p=int, q=int)
    cpdef load(self, list colours, list rows)
    @cython.locals(size=int, row=int, count=int, later=int, q=int, start=int, splits=int)
    cdef void add_row(self, int p) noexcept
    @cython.locals(size=int, p=int, q=int, outcome=int)
    cpdef bint is_canonical(self, int rows) except -1
    @cython.locals(outcome=int, row=int, stop=int, best=int, q=int)
    cdef int challenge(self, int p, int vertex, int rows) except -1
    @cython.locals(size=int, own=int, row=int, later=int, k=int, home=int, q=int, difference=int)
    cdef int compare_row(self, int p, int vertex) noexcept
    @cython.locals(first=int, second=int)
    cdef inline void swap(self, int p, int q) noexcept
