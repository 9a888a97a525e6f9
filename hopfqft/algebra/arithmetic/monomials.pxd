cimport cython

@cython.final
cdef class Alphabet:
    cdef public object rule, order, grade
    cdef public list flips
    cdef public dict kinds, known

    cpdef tuple traits(self, generator)
    cpdef parities(self, tuple monomial)
    @cython.locals(result=list, swaps=Py_ssize_t, done=Py_ssize_t)
    cpdef tuple merged(self, tuple first, tuple second)
    @cython.locals(found=list, start=Py_ssize_t, stop=Py_ssize_t)
    cpdef list derivatives(self, tuple monomial, wanted)

@cython.locals(total=dict)
cpdef short_product(Alphabet alphabet, dict first, dict second)
