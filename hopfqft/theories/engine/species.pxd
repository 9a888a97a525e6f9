cimport cython
from hopfqft.foundations.labelling.group cimport Group
from hopfqft.theories.engine.accounts cimport Budgets, FermionLoops
from hopfqft.theories.engine.automaton cimport Automaton
from hopfqft.theories.engine.skeleton cimport Skeleton
from hopfqft.theories.engine.stage cimport Gate, Stage

cdef class Species(Stage):
    cdef Skeleton skeleton
    cdef Automaton automaton
    cdef Group symmetries, stabiliser
    cdef Budgets budgets
    cdef FermionLoops loops
    cdef int edges, symmetric_count
    cdef int[::1] last_level, symmetric
    cdef int[::1] conjugate, odd, notadpole, half, parallel, near, far, near_before, far_before, cursor, open_ends

    @cython.locals(skeleton=Skeleton, vertex=int, level=int, half=int, other=int)
    cdef void plan(self) noexcept
    @cython.locals(level=int, shared=bint)
    cdef void survey(self) noexcept
    @cython.locals(best=int, fewest=int, vertex=int, ends=int)
    cdef int most_determined(self) noexcept
    @cython.locals(vertex=int)
    cdef int begin(self) except -1
    @cython.locals(state=int)
    cdef int enter(self, int level) except -1
    @cython.locals(near=int, far=int, option=int, field=int, near_state=int, far_state=int, half=int, conjugate=int)
    cdef bint choose(self, int level) except -1
    cdef bint allows(self, int level, int field) noexcept
    cdef bint affords(self, int level, int near_state, int far_state) noexcept
    @cython.locals(vertex=int)
    cdef bint accept(self) except -1
