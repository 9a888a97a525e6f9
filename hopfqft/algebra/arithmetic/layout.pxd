cimport cython

@cython.locals(longest=Py_ssize_t, monomial=tuple)
cpdef gather(dict letters, column)
@cython.locals(position=Py_ssize_t, monomial=tuple, start=Py_ssize_t, stop=Py_ssize_t)
cpdef add_codes(list total, column, dict codes)

@cython.final
cdef class Reader:
    cdef public object bits
    cdef list fields
    cdef dict known
    cdef Reader low, high

    @cython.locals(monomials=list)
    cpdef list read_all(self, list codes, offset)
    cpdef read(self, code)
