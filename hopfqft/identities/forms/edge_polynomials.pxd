cimport cython
from hopfqft.algebra.arithmetic.terms cimport add_to

@cython.locals(highest=int)
cpdef int degree_of(dict polynomial) except -1
@cython.locals(found=list, word=list, exponents=bytes, start=Py_ssize_t, slot=Py_ssize_t, _=int)
cpdef list monomials(dict polynomial, list letters)
cpdef add_product(dict total, dict first, dict second, shift, factor)

@cython.final
cdef class Substitution:
    cdef object source, target, ends
    cdef dict images

    @cython.locals(image=dict)
    cpdef dict image(self, tuple slots)
    @cython.locals(slots=tuple, half=Py_ssize_t, first=dict, second=dict)
    cpdef bint add(self, dict total, list terms, shift, factor, double most) except -1
