cimport cython

@cython.final
cdef class OpenRecord:
    cdef int vertices, slots
    cdef object to_bytes
    cdef unsigned char[::1] raw
    cdef unsigned short[::1] numbers, kinds, partner

    cdef int allocate(self, int vertices, Py_ssize_t size) except -1
    cdef int divide(self) except -1
    @cython.locals(source=cython.p_uchar, target=cython.uchar[::1], size=Py_ssize_t, k=Py_ssize_t)
    cdef int load(self, bytes record) except -1
