cimport cython

@cython.final
cdef class Group:
    cdef int size, count, capacity
    cdef int[::1] images, level, first, stop

    @cython.locals(k=int)
    cdef void clear(self) noexcept
    @cython.locals(vertex=int)
    cdef void add(self, int level, int[::1] source, int start)
    cpdef int orbit_size(self, int level) noexcept
