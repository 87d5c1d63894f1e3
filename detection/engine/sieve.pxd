cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.primitives cimport *

@cython.final
cdef class Sieve:
    cdef u64[::1] _coarse, _fine
    cdef u64 _head_mask
    cdef place width, keys, _coarse_shift, _fine_shift

    @cython.locals(one=u64)
    cdef void add(self, u32[::1] key, place length) noexcept
    @cython.locals(count=place, kept=place, at=place, bits=u64)
    cdef place sift(self, u32[::1] symbols, place start, place stop, u32[::1] passed) noexcept nogil
    @cython.locals(kept=place, at=place, offset=place, bits=u64)
    cdef place sift_rereadings(
        self, u32[::1] symbols, u32[::1] places, place count, u32[::1] passed
    ) noexcept nogil
    @cython.locals(head=u64)
    cdef inline u64 _head(self, u32[::1] symbols, place at) noexcept nogil
    cdef inline place _passes_coarse(self, u64 head) noexcept nogil
    cdef inline place _passes_fine(self, u64 head, u64 following) noexcept nogil

cdef u64 _has_bits(u64 word, u64 chooser) noexcept nogil
