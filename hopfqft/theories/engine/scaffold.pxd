cimport cython
from hopfqft.foundations.labelling.group cimport Group
from hopfqft.theories.engine.automaton cimport Automaton
from hopfqft.theories.engine.topologies cimport TopologyStage

@cython.final
cdef class Scaffold:
    cdef int size, steps, bridges, self_energies, automorphism
    cdef Automaton automaton
    cdef object pulse
    cdef int[::1] empty_state, start, inner, ahead, bundle, owner, target, head, mate, alike, alike_before
    cdef int[::1] cut, link, beside, state, field, leg_class, key, kind, work

    @cython.locals(size=int, half=int, u=int, header=int, w=int, k=int, stop=int, later=int)
    cdef void build(self, TopologyStage topologies) noexcept
    @cython.locals(head=int, k=int, half=int, other=int)
    cdef inline void add_bundle(self, int u, int w, int ends) noexcept
    @cython.locals(half=int, k=int)
    cdef void mark_cuts(self, TopologyStage topologies) noexcept
    @cython.locals(size=int, k=int, level=int, vertex=int, outcome=int)
    cdef bint is_least(self, Group group, Group stabiliser, bint on_stubs) except -1
    @cython.locals(size=int, at=int, vertex=int, k=int, other=int, outcome=int)
    cdef int descend(self, Group group, int level, bint on_stubs) except? -1000000
    @cython.locals(shift=int, half=int)
    cdef inline int compare_stubs(self, int vertex, int at) noexcept
    @cython.locals(image=int, half=int, shift=int)
    cdef inline int compare_lines(self, int vertex, int at) noexcept
    @cython.locals(half=int, field=int, k=int)
    cdef void sort_fields_into_keys(self) noexcept
