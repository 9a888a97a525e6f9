cimport cython

@cython.final
cdef class Contraction:
    cdef Py_ssize_t size
    cdef const unsigned short[::1] partner
    cdef int[::1] odd, barred, lower, upper

    @cython.locals(swaps=int, count=Py_ssize_t, slot=Py_ssize_t, other=int, edge=Py_ssize_t, k=Py_ssize_t)
    cpdef int sign(self) noexcept
