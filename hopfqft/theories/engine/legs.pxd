cimport cython
from hopfqft.foundations.labelling.group cimport Group
from hopfqft.theories.engine.automaton cimport Automaton
from hopfqft.theories.engine.scaffold cimport Scaffold
from hopfqft.theories.engine.stage cimport Gate, Stage

cdef class LegStage(Stage):
    cdef Scaffold scaffold
    cdef Automaton automaton
    cdef Group symmetries, stabiliser
    cdef int classes
    cdef int[::1] class_field, class_left, class_stop, members, stub, floor, cursor, before, chosen, source

    @cython.locals(size=int, vertex=int, k=int, level=int, half=int)
    cdef int begin(self) except -1
    @cython.locals(before=int)
    cdef int enter(self, int level) except -1
    @cython.locals(half=int, vertex=int, index=int, state=int, leg=int)
    cdef bint choose(self, int level) except -1
    cdef inline bint enough_from(self, int index, int wanted) noexcept
    cdef bint accept(self) except -1
