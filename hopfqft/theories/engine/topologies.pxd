cimport cython
from hopfqft.graphs.symmetry.cuts cimport Cuts, SelfEnergies
from hopfqft.foundations.labelling.rivals cimport Labelling
from hopfqft.theories.engine.stage cimport Gate, Stage

cdef class TopologyStage(Stage):
    cdef int size, header_count, classes, stubs_left, edges_left, most_parallel, forbidden, fewest_bridges, most_bridges
    cdef bint bipartite, no_self_energies, no_tadpoles, has_skeleton_fields, only_bridges, prunes, needs_cuts
    cdef int[::1] header_stubs, header_class, header_loops, class_valence, class_left
    cdef int[::1] header, applied, capacity, degree, side, reached, links
    cdef Labelling labelling
    cdef Cuts cuts
    cdef SelfEnergies self_energies

    cdef int enter(self, int level) except -1
    cdef bint choose(self, int level) except -1
    cdef bint accept(self) except -1
    @cython.locals(header=int, own=int, stubs=int, ends=int, other=int)
    cdef inline bint next_header(self, int p) noexcept
    @cython.locals(row=int, q=int, edges=int)
    cdef inline bint share(self, int p, int start, int ends) noexcept
    @cython.locals(row=int, ends=int, q=int, edges=int)
    cdef inline bint next_sharing(self, int p) noexcept
    @cython.locals(header=int, size=int, total=int, reached=int, q=int, edges=int)
    cdef inline void shift(self, int p, int direction) noexcept
    @cython.locals(reached=int, larger=int, own=int, needy=int, q=int)
    cdef inline bint can_complete(self, int rows) noexcept
    @cython.locals(p=int, links=int, q=int, _=int)
    cdef inline bint passes(self, int rows) noexcept
    cdef inline bint is_canonical(self, int rows) except -1
