cimport cython
from hopfqft.theories.engine.automaton cimport Automaton

@cython.final
cdef class Budgets:
    cdef Automaton automaton
    cdef int count
    cdef long long[::1] lower, upper, least, most

    @cython.locals(k=int)
    cdef void reset(self) noexcept
    @cython.locals(k=int)
    cdef void add_vertex(self, int state) noexcept
    @cython.locals(k=int)
    cdef void carry(self, int level) noexcept
    @cython.locals(count=int, after=int, k=int)
    cdef void change(self, int level, int old, int new) noexcept
    @cython.locals(at=int, k=int)
    cdef bint hold(self, int levels_done) noexcept

@cython.final
cdef class FermionLoops:
    cdef int fewest, most
    cdef bint furry, active
    cdef int[::1] other_end, length, closed, joined

    @cython.locals(left=int, right=int)
    cdef bint add(self, int level, int u, int w, bint odd) noexcept
    @cython.locals(left=int, right=int)
    cdef void remove(self, int level, int u, int w) noexcept
