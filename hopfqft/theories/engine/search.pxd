cimport cython
from hopfqft.graphs.batch cimport Batch
from hopfqft.theories.engine.automaton cimport Automaton
from hopfqft.theories.engine.legs cimport LegStage
from hopfqft.theories.engine.packer cimport Packer, Slots
from hopfqft.theories.engine.scaffold cimport Scaffold
from hopfqft.theories.engine.species cimport SpeciesStage
from hopfqft.theories.engine.stage cimport Gate, Stage
from hopfqft.theories.engine.topologies cimport TopologyStage

@cython.final
cdef class Search:
    cdef object problem, gate_heights, pulse, profiles
    cdef readonly Gate gate
    cdef readonly bint finished
    cdef readonly list visits
    cdef int stage
    cdef Automaton automaton
    cdef TopologyStage topologies
    cdef Scaffold scaffold
    cdef LegStage legs
    cdef SpeciesStage species
    cdef Slots slots
    cdef Packer packer

    @cython.locals(records=list, inverse_weights=list, units=list)
    cpdef Batch graphs(self, Py_ssize_t most)
    @cython.locals(found=Py_ssize_t)
    cpdef Py_ssize_t count(self, Py_ssize_t most) except -1
    @cython.locals(running=Stage)
    cdef bint advance(self) except -1
    cdef bint next_profile(self) except -1
