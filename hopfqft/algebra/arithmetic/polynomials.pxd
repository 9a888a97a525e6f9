cimport cython

@cython.final
cdef class Polynomial:
    cdef public dict terms
    cdef public object denominator, expression
    cdef public tuple form
    cdef public int kind

    @cython.locals(terms=dict, product=Polynomial)
    cpdef times_number(self, number)
    @cython.locals(terms=dict)
    cpdef times(self, Polynomial other)
    cpdef tuple as_factors(self)

@cython.final
cdef class OpenSum:
    cdef public list parts

    @cython.locals(packed=list, others=list)
    cpdef closed(self)

@cython.locals(large=bint)
cpdef add_product(dict total, dict first, dict second, factor)
cpdef summed(list values)
@cython.locals(terms=dict, kind=int)
cpdef _sum(list values)
cpdef settled(dict terms, denominator, int kind)
@cython.locals(kept=dict)
cpdef lowest_terms(dict terms, denominator, int kind)
@cython.locals(current=dict, following=dict)
cpdef dict _rewritten(dict terms, rule_for, most)
cpdef residue(Polynomial polynomial)
cpdef _checked(value)
