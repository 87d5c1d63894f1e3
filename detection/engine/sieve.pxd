cimport cython
from cell_bits cimport *
from detection.engine.primitives cimport *

@cython.final
cdef class Sieve:
    cdef u64[::1] _words
    cdef u64 _head_mask
    cdef place width, keys, _shift

    @cython.locals(head=u64, one=u64)
    cdef void add(self, u32[::1] key, place length) noexcept
    cdef inline bint passes(self, u64 head, u64 following) noexcept nogil
    @cython.locals(head=u64)
    cdef place sift(self, u32[::1] symbols, place start, place stop, u32[::1] passed) noexcept nogil

cdef u64 _onward(u64 hashed, u64 following) noexcept nogil
cdef u64 _has_bits(u64 word, u64 chooser) noexcept nogil
