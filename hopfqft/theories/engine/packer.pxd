cimport cython
from hopfqft.graphs.fermions.wick cimport Contraction
from hopfqft.theories.engine.legs cimport Legs
from hopfqft.theories.engine.scaffold cimport Scaffold
from hopfqft.theories.engine.species cimport Species

@cython.final
cdef class Packer:
    cdef Scaffold scaffold
    cdef Legs legs
    cdef Species species
    cdef Contraction contraction
    cdef int leg_count, slots
    cdef bint labelled, has_fermions, spilled
    cdef int[::1] barred, kind_start, kind_slots, slot, leg_at
    cdef unsigned short[::1] record
    cdef long long small
    cdef object buffer, large

    @cython.locals(scaffold=Scaffold, species=Species, changed=int, vertex=int, level=int, half=int)
    cdef object pack(self)
    @cython.locals(start=int, stop=int, declared=int, half=int, field=int, rank=int, other=int, slot=int)
    cdef inline void assign_slots(self, int vertex) noexcept
    cdef inline void contract(self, int first, int second) noexcept
    @cython.locals(species=Species, vertex=int, run=int, k=int, level=int, field=int, flips=bint, half=int, same=bint)
    cdef object inverse_weight(self)
    cdef inline int multiply(self, int factor) except -1
