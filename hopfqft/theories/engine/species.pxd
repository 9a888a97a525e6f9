cimport cython
from hopfqft.foundations.labelling.group cimport Group
from hopfqft.theories.engine.accounts cimport Budgets, FermionLoops
from hopfqft.theories.engine.automaton cimport Automaton
from hopfqft.theories.engine.scaffold cimport Scaffold
from hopfqft.theories.engine.stage cimport Gate, Stage

cdef class Species(Stage):
    cdef Scaffold scaffold
    cdef Automaton automaton
    cdef Group symmetries, stabiliser
    cdef Budgets budgets
    cdef FermionLoops loops
    cdef int edges, symmetric_count
    cdef int[::1] last_level, symmetric, forbidden_cuts, in_skeleton, level_of, first_pair, next_pair
    cdef bint has_skeleton_fields
    cdef int[::1] conjugate, odd, half, parallel, near, far, near_before, far_before, cursor, open_ends

    @cython.locals(scaffold=Scaffold, vertex=int, level=int, half=int, other=int)
    cdef void plan(self) noexcept
    @cython.locals(level=int, shared=bint)
    cdef void survey(self) noexcept
    @cython.locals(level=int, k=int)
    cdef void list_self_energies(self) noexcept
    @cython.locals(best=int, fewest=int, vertex=int, ends=int)
    cdef int most_determined(self) noexcept
    cdef int begin(self) except -1
    @cython.locals(state=int)
    cdef int enter(self, int level) except -1
    @cython.locals(near=int, far=int, option=int, field=int, near_state=int, far_state=int, half=int, conjugate=int)
    cdef bint choose(self, int level) except -1
    @cython.locals(pair=int, other=int)
    cdef inline bint allows(self, int level, int field) noexcept
    @cython.locals(bridge=int, near_before=int)
    cdef inline bint affords(self, int level, int field, int near_state, int far_state) noexcept
    @cython.locals(vertex=int)
    cdef bint accept(self) except -1
