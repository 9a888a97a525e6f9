cimport cython
from hopfqft.algebra.arithmetic.terms cimport add_to, watch

@cython.locals(start=Py_ssize_t, stop=Py_ssize_t, signed=bint, seen=dict, images=dict, total=dict, inside=list,
               outside=list, factors=tuple, edges=tuple, image=list, before=tuple, after=tuple, middle=tuple, more=list,
               summed=tuple, others=tuple)
cpdef dict _on_block(dict terms, block, source)
