cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.primitives cimport *
from detection.engine.walks cimport Walks

@cython.final
cdef class Prefilter:
    cdef u64[::1] _coarse, _fine
    cdef u64 _head_mask, _coarse_mask, _fine_mask
    cdef place width, keys

    @cython.locals(clone=Prefilter)
    cdef Prefilter copy(self)
    cdef void add(self, u32[::1] key, place length) noexcept
    cdef bint may_start(self, u64 first, u64 second) noexcept nogil
    @cython.locals(at=place, size=place, bits=u64)
    cdef void add_candidates(self, Walks walks, place start, place stop, u32 skipped) noexcept nogil
    @cython.locals(first=place, number=place, back=place, bits=u64, four=u64, reachable=u64)
    cdef void add_rereadings(self, Walks walks, u32[::1] places, place count) noexcept nogil
    cdef inline void _add_walk(self, Walks walks, place at, place reread) noexcept nogil
    @cython.locals(kept=place, first=place, walk=place, bits=u64)
    cdef void drop_unlikely(self, Walks walks) noexcept nogil
    @cython.locals(head=u64)
    cdef inline u64 _head(self, u32[::1] symbols, place at, place reread) noexcept nogil
    cdef inline u64 _passes_coarse(self, u64 head) noexcept nogil
    cdef inline u64 _passes_fine(self, u64 hashed, u64 following) noexcept nogil

cdef u64 _has_bits(u64 word, u64 key_hash) noexcept nogil
