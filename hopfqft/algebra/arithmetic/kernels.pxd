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
@cython.locals(table=WordTable, words="unsigned long long[::1]", monomials="unsigned long long[::1]",
               numbers="long long[::1]", own=word_t, blocked=word_t, crossing=word_t, terms=dict, monomial=word_t,
               x="long long", k=Py_ssize_t)
cpdef dict multiply_word_polynomials(list rows, dict packed, bint adding, watch)
@cython.locals(codes=list, monomials=list, numbers=list, terms=dict)
cdef tuple _flattened(dict packed)
@cython.locals(total=dict)
cpdef dict differentiate(dict packed, unit, offset, mask, crossing)
@cython.locals(table=WordTable, words="unsigned long long[::1]", numbers="long long[::1]", own=word_t, blocked=word_t,
               crossing=word_t, x="long long", unit=word_t, offset=int, mask=word_t, exponent="long long", rest=word_t,
               k=Py_ssize_t)
cpdef dict derive_words(list rows, dict packed, watch)
cdef int parity(word_t word) noexcept

@cython.final
cdef class WordTable:
    cdef Py_ssize_t used, size
    cdef word_t mixer
    cdef long long[::1] words

    @cython.locals(words="long long[::1]", k=Py_ssize_t)
    cdef reserve(self, Py_ssize_t more)
    @cython.locals(mixed=word_t, k=Py_ssize_t)
    cdef void add(self, long long code, long long monomial, long long value) noexcept
    @cython.locals(total=dict, k=Py_ssize_t)
    cdef dict total(self)
    @cython.locals(total=dict, terms=dict, k=Py_ssize_t)
    cdef dict polynomials(self)
