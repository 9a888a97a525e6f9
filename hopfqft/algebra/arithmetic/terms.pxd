cimport cython
from hopfqft.algebra.arithmetic.polynomials cimport OpenSum, Polynomial

cpdef tuple edge(int i, int a, int j, int b)
cpdef tuple joined(tuple first, tuple second)
@cython.locals(length=Py_ssize_t)
cpdef add_to(dict total, key, value)
@cython.locals(plain=bint, length=Py_ssize_t)
cpdef accumulate(dict total, terms, factor=*)
cpdef watch(dict total, Py_ssize_t earlier=*)
@cython.locals(vanished=list)
cpdef dict cleaned(dict total)
@cython.locals(total=dict)
cpdef dict scaled(dict terms, factor)
@cython.locals(whole=dict)
cpdef tuple over_denominator(dict terms)
@cython.locals(total=dict, quotients=dict)
cpdef dict divided(dict terms, denominator)
@cython.locals(total=dict)
cpdef dict extended(dict terms, on_key)
@cython.locals(total=dict)
cpdef dict combination(list parts)

@cython.final
cdef class LazySum:
    cdef public dict first
    cdef public object waiting
    cdef public Py_ssize_t weight, limit

    @cython.locals(others=list, total=dict)
    cpdef dict terms(self)

@cython.locals(total=LazySum, own=Py_ssize_t, more=Py_ssize_t)
cpdef lazy_sum(first, second)
@cython.locals(count=Py_ssize_t)
cpdef Py_ssize_t weight(terms) except -1
