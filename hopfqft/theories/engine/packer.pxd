cimport cython
from hopfqft.graphs.record cimport OpenRecord
from hopfqft.graphs.fermions.wick cimport Contraction
from hopfqft.theories.engine.legs cimport LegStage
from hopfqft.theories.engine.scaffold cimport Scaffold
from hopfqft.theories.engine.species cimport SpeciesStage

@cython.final
cdef class Slots:
    cdef int fields
    cdef int[::1] first, places

@cython.final
cdef class Packer:
    cdef Scaffold scaffold
    cdef Slots slots
    cdef LegStage legs
    cdef SpeciesStage species
    cdef Contraction contraction
    cdef int ends, leg_count
    cdef bint labelled, has_fermions, spilled
    cdef int[::1] barred, taken, halves, completed, slot
    cdef OpenRecord record
    cdef long long small
    cdef object large

    @cython.locals(count=int, level=int, side=int, vertex=int, half=int)
    cdef void plan(self) noexcept
    @cython.locals(first=Py_ssize_t, vertex=Py_ssize_t, k=Py_ssize_t, half=Py_ssize_t, slot=Py_ssize_t,
                   partner=Py_ssize_t)
    cdef object pack(self)
    @cython.locals(legs=Py_ssize_t, fields=Py_ssize_t, ends=Py_ssize_t, k=Py_ssize_t, vertex=Py_ssize_t,
                   half=Py_ssize_t, field=Py_ssize_t, taken=Py_ssize_t, place=Py_ssize_t, slot=Py_ssize_t)
    cdef inline void place(self, Py_ssize_t first) noexcept
    @cython.locals(scaffold=Scaffold, species=SpeciesStage, vertex=int, run=int, k=int, level=int, field=int, flips=bint,
                   half=int, same=bint)
    cdef object inverse_weight(self)
    cdef inline int multiply(self, int factor) except -1
