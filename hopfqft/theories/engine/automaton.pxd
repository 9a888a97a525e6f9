cimport cython

@cython.final
cdef class Automaton:
    cdef object problem
    cdef dict numbers
    cdef list contents
    cdef int fields, budgets, options, capacity, option_capacity
    cdef int[::1] step, first, stop, kind, least, most, option_label, option_state

    cpdef int empty(self, int valence) except -1
    cdef inline int prepare(self, int state) except -1
    cdef inline int follow(self, int state, int field) except -2
    @cython.locals(following=int, field=int)
    cdef int work_out(self, int state) except -1
    @cython.locals(state=int, index=int)
    cdef int number(self, tuple key, list kinds) except -1
    cdef int grow(self) except -1
    cdef int add_option(self, int label, int state) except -1
