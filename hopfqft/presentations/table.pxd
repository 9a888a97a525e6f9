cimport cython

cdef Py_ssize_t _MOST_TERMS, _MOST_DEPTH

@cython.final
cdef class Table:
    cdef object direct
    cdef dict rules, rows
    cdef list lengths
    cdef str inert
    cdef Py_ssize_t stored

    @cython.locals(row=dict, total=dict, entry=dict)
    cpdef dict times(self, dict polynomial, letter, int depth)
    cdef dict row(self, letter)
    @cython.locals(row=dict)
    cdef dict entry(self, word, letter, int depth)
    @cython.locals(entry=dict)
    cdef dict new_entry(self, word, letter, int depth)
    @cython.locals(length=Py_ssize_t, start=Py_ssize_t)
    cdef dict from_smaller(self, str product, dict rules, int depth)
    @cython.locals(total=dict, current=dict, k=Py_ssize_t)
    cdef dict times_tail(self, str start, dict tail, int depth)

@cython.locals(is_plain=bint)
cpdef add_multiple(dict total, dict polynomial, factor)
cpdef dict without_zeros(dict total)
