cimport cython

@cython.final
cdef class OpenRecord:
    cdef int vertices, slots
    cdef object to_bytes
    cdef unsigned char[::1] raw
    cdef unsigned short[::1] numbers, kinds, partner

    cdef int resize(self, int vertices, int slots) except -1
    @cython.locals(source=cython.p_uchar, size=Py_ssize_t, k=Py_ssize_t)
    cdef int load(self, bytes record) except -1
