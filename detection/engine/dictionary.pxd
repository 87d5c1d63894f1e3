cimport cython
from detection.engine.primitives cimport *

@cython.final
cdef class Dictionary:
    cdef readonly u32[::1] _slots
    cdef place _mask

    cdef u32 get(self, u64 hashed) noexcept nogil
    cdef void expect(self, u64 hashed) noexcept nogil
    @cython.locals(hashed=u64)
    cdef u32 look_up(self, u32[::1] codes, place start, place stop) noexcept nogil
    @cython.locals(at=place)
    cdef inline place _locate(self, u64 hashed) noexcept nogil
    @cython.locals(hashed=u64)
    cpdef void _put(self, str word, u32 value)
