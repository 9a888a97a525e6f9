cimport cython
from hopfqft.theories.engine.automaton cimport Automaton

@cython.final
cdef class Budgets:
    cdef Automaton automaton
    cdef int count, fields, settled
    cdef long long[::1] lower, upper, least, most, toll, least_toll, most_toll

    @cython.locals(count=int, k=int, vertex=int)
    cdef bint begin(self, int[::1] states, int size, int bridges) noexcept
    @cython.locals(count=Py_ssize_t, k=Py_ssize_t, least=cython.longlong, most=cython.longlong)
    cdef bint afford(self, int level, int old, int new, int other_old, int other_new, int bridge) noexcept
    @cython.locals(at=Py_ssize_t, k=Py_ssize_t, certain=bint)
    cdef inline bint hold(self, int levels_done) noexcept

@cython.final
cdef class FermionLoops:
    cdef int fewest, most
    cdef bint furry, active
    cdef int[::1] other_end, length, closed, joined

    @cython.locals(left=int, right=int)
    cdef bint add(self, int level, int u, int w, bint odd) noexcept
    @cython.locals(left=int, right=int)
    cdef void remove(self, int level, int u, int w) noexcept
