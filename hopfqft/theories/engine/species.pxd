cimport cython
from hopfqft.foundations.labelling.group cimport Group
from hopfqft.theories.engine.accounts cimport Budgets, FermionLoops
from hopfqft.theories.engine.automaton cimport Automaton
from hopfqft.theories.engine.scaffold cimport Scaffold
from hopfqft.theories.engine.stage cimport Gate, Stage

cdef int UNKNOWN, DONE

cdef class SpeciesStage(Stage):
    cdef Scaffold scaffold
    cdef Automaton automaton
    cdef Group symmetries, stabiliser
    cdef Budgets budgets
    cdef FermionLoops loops
    cdef int edges, width
    cdef bint has_choices, has_skeleton_fields, selects
    cdef int[::1] conjugate, odd, forbidden_cuts, in_skeleton, level_of, first_pair, next_pair
    cdef int[::1] half, parallel, near, far, near_source, far_source, latest, urgency, option, far_after, cursor, stop

    @cython.locals(scaffold=Scaffold, vertex=int, unknown=int, level=int, half=int, other=int, left=int)
    cdef void plan(self) noexcept
    cdef inline void connect(self, int level, int near, int far) noexcept
    @cython.locals(level=int, k=int)
    cdef void list_self_energies(self) noexcept
    @cython.locals(size=int, least=int, vertex=int)
    cdef inline int most_determined(self) noexcept
    cdef int begin(self) except -1
    @cython.locals(near=int, far=int, lowest=int)
    cdef int enter(self, int level) except -1
    @cython.locals(count=Py_ssize_t, steps=Py_ssize_t, option=Py_ssize_t, field=int, after=int)
    cdef inline int list_lines(self, int level, int near, int far, int lowest) noexcept
    @cython.locals(count=int, option=int, after=int, field=int, conjugate=int)
    cdef int list_alone(self, int level, int state, int lowest) except -1
    @cython.locals(k=int, option=int, half=int, field=int, at=Py_ssize_t, back=int)
    cdef bint choose(self, int level) except -1
    @cython.locals(k=int, field=int)
    cdef int next_selected(self, int level) noexcept
    @cython.locals(pair=int, other=int)
    cdef inline bint allows(self, int level, int field) noexcept
    @cython.locals(bridge=int, near=int, far=int, near_after=int)
    cdef inline bint affords(self, int level, int field, int k) noexcept
    @cython.locals(vertex=Py_ssize_t)
    cdef bint accept(self) except -1
