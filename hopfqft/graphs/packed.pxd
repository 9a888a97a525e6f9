cdef class Packed:
    cdef public object _frame, _record, _signed, _unit
