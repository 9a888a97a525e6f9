cimport cython
from hopfqft.graphs.packed cimport Packed

@cython.final
cdef class Batch:
    cdef readonly list records, inverse_weights, units

    @cython.locals(kind=type, k=Py_ssize_t, graphs=list, graph=Packed)
    cpdef list graphs(self, frame)
