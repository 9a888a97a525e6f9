cimport cython
from hopfqft.algebra.arithmetic.terms cimport add_to, cleaned, joined, watch

@cython.final
cdef class Alphabet:
    cdef public object rule, order, grade
    cdef public list flips
    cdef public dict kinds, known

    cpdef tuple traits(self, generator)
    cpdef parities(self, tuple monomial)
    @cython.locals(tail=list, swaps=Py_ssize_t, staying=Py_ssize_t, k=Py_ssize_t)
    cpdef tuple merged(self, tuple first, tuple second)
    @cython.locals(factors=list, sign=int, own=int, k=Py_ssize_t)
    cpdef tuple merged_factors(self, tuple left, tuple right)
    @cython.locals(found=list, start=Py_ssize_t, stop=Py_ssize_t)
    cpdef list derivatives(self, tuple monomial, wanted)

@cython.locals(total=dict, summed=tuple, others=tuple, sign=int, length=Py_ssize_t)
cpdef dict merged_product(Alphabet alphabet, dict first, dict second)
