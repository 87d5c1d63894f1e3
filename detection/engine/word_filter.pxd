cimport cython
from detection.engine.primitives cimport *

cdef int _BITS_PER_WORD

@cython.final
cdef class WordFilter:
    cdef u32[::1] _slots
    cdef int _shift

    @cython.locals(bit=u64)
    cdef bint has(self, u64 hashed, u32 kind) noexcept nogil
    @cython.locals(hashed=u64, bit=u64)
    cpdef void add(self, str word, u32 kind)
