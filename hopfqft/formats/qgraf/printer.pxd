cimport cython
from hopfqft.formats.qgraf.diagram cimport Diagram

cdef int NUMBER, VALUE, MOMENTUM, BACK, LOOP, COUNT, SIGN, SYMMETRY, INDEX, RAYS, DEGREE

@cython.final
cdef class Printer:
    cdef Diagram diagram
    cdef object buffer, previous
    cdef bint compares
    cdef int size
    cdef long long index
    cdef Py_ssize_t at, start, margin, longest_text, longest_name
    cdef unsigned char[::1] text, output
    cdef int[::1] code, text_start, counts, bounds

    @cython.locals(diagram=Diagram)
    cpdef Py_ssize_t add(self) except -1
    @cython.locals(diagram=Diagram, k=int)
    cdef int compare(self) except -1
    @cython.locals(operation=int, first=int, second=int, end=int, following=int)
    cdef int run(self, int position, int stop, int slot) except -1
    cdef inline int entry(self, int column, int slot) noexcept
    @cython.locals(k=int)
    cdef int repeat(self, int loop, int position, int stop, int slot) except -1
    cdef int enlarge(self, Py_ssize_t more) except -1
    @cython.locals(size=int, leads=bint)
    cdef int back(self, int line) except -1
    @cython.locals(at=Py_ssize_t, start=Py_ssize_t, size=Py_ssize_t, offset=Py_ssize_t, k=Py_ssize_t,
                   a=cython.uchar, b=cython.uchar, c=cython.uchar, d=cython.uchar)
    cdef inline void put(self, int text) noexcept
    cdef inline void put_character(self, unsigned char character) noexcept
    cdef void put_number(self, long long number) noexcept
    @cython.locals(digits=bytes, k=Py_ssize_t)
    cdef int put_symmetry(self, int prefix) except -1
    @cython.locals(began=Py_ssize_t, plain=int, row=int, name=int)
    cdef void put_momentum(self, int slot, int sign) noexcept
    cdef inline void put_term(self, int name, int sign, bint leading) noexcept
