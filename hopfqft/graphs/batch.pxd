cimport cython

@cython.final
cdef class Batch:
    cdef readonly list records, inverse_weights, units

    @cython.locals(k=Py_ssize_t, graphs=list)
    cpdef list graphs(self, frame)
