cimport cython
from engine_bits cimport *
from detection.engine.primitives cimport *
from detection.engine.text cimport Text

@cython.final
cdef class Found:
    cdef Text _text
    cdef u64[::1] spans
    cdef u32[::1] sources
    cdef place count, capacity

    cdef void _grow(self) noexcept with gil
    @cython.locals(first=u64)
    cdef void add(self, place start, place end, u32 entry, u32 via) noexcept nogil
    cdef void sort_from(self, place first) noexcept nogil
    cdef void sort_and_deduplicate(self) noexcept nogil
    cdef place _run_end(self, place at, place end) noexcept nogil
    cdef void _merge_runs(self, place left, place end, place target) noexcept nogil
    @cython.locals(disguised=bint)
    cdef bint _repeats(self, place at, place kept, place end) noexcept nogil
