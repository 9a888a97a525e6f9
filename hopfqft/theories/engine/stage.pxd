cimport cython

cdef int ADMITTED, SKIPPED, PAUSED

@cython.final
cdef class Gate:
    cdef public long long shard, shards, seen, start, stop

    @cython.locals(unit=cython.longlong, scattered=cython.longlong)
    cdef int admit(self) noexcept

cdef class Stage:
    cdef int levels, gated_level, level, steps, changed
    cdef bint waiting, judged
    cdef readonly long long[::1] visits
    cdef int[::1] back
    cdef Gate gate
    cdef object pulse

    cdef int enter(self, int level) except -1
    cdef bint choose(self, int level) except -1
    cdef bint accept(self) except -1
    cdef int restart(self) except -1
    @cython.locals(level=Py_ssize_t, chosen=bint, verdict=int)
    cdef bint advance(self) except -1
