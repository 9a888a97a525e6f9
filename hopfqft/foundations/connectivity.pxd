cimport cython

@cython.locals(neighbours=dict, parts=list, part=list, stack=list)
cpdef list connected_parts(nodes, links)
