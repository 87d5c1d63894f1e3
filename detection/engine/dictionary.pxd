cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.primitives cimport *

@cython.final
cdef class Dictionary:
    cdef readonly u32[::1] _slots
    cdef place _mask

    @cython.locals(bucket=place)
    cdef u32 get(self, u64 hashed) noexcept nogil
    cdef void prefetch_pairs(self, u32[::1] cells, place start, place stop) noexcept nogil
    @cython.locals(hashed=u64)
    cdef u32 look_up(self, u32[::1] codes, place start, place stop) noexcept nogil
    @cython.locals(hashed=u64, at=place)
    cpdef void _put(self, str word, u32 value)

cdef u32 _tag(u64 hashed) noexcept nogil
