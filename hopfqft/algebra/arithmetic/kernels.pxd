cimport cython
from hopfqft.algebra.arithmetic.polynomials cimport add_product
from hopfqft.algebra.arithmetic.terms cimport add_to

ctypedef unsigned long long word_t

@cython.locals(total=dict)
cpdef dict multiply_scalars(list rows, dict packed, watch)
@cython.locals(total=dict, signed=tuple)
cpdef dict multiply_integers(list rows, dict packed, watch)
@cython.locals(total=dict, terms=dict, size=Py_ssize_t)
cpdef dict multiply_polynomials(list rows, dict packed, watch)
@cython.locals(table=WordTable, words="unsigned long long[::1]", numbers="long long[::1]", own=word_t, blocked=word_t,
               crossing=word_t, x="long long", k=Py_ssize_t)
cpdef dict multiply_words(list rows, dict packed, watch)
@cython.locals(total=dict)
cpdef dict differentiate(dict packed, unit, offset, mask, crossing)
@cython.locals(total=dict, terms=dict)
cpdef dict grouped(dict flat, bits, monomials)
cdef int parity(word_t word) noexcept

@cython.final
cdef class WordTable:
    cdef Py_ssize_t used, size
    cdef word_t mixer
    cdef unsigned long long[::1] slots
    cdef long long[::1] sums

    @cython.locals(slots="unsigned long long[::1]", sums="long long[::1]", size=Py_ssize_t, k=Py_ssize_t)
    cdef reserve(self, Py_ssize_t more)
    @cython.locals(mixed=word_t, place=Py_ssize_t)
    cdef void add(self, word_t code, long long value)
    @cython.locals(total=dict, k=Py_ssize_t)
    cdef dict total(self)
