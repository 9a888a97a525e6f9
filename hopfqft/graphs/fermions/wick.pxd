cimport cython

@cython.final
cdef class Contraction:
    cdef int size
    cdef int[::1] partner, odd, barred, open_slots

    @cython.locals(slot=int)
    cpdef load(self, list partner, list odd, list barred)
    @cython.locals(swaps=int, count=int, slot=int, other=int, k=int)
    cpdef int sign(self) noexcept
