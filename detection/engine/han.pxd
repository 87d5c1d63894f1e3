cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.dictionary cimport Dictionary
from detection.engine.primitives cimport *

@cython.final
cdef class Han:
    cdef Dictionary _words
    cdef u32[::1] _starts, splits, head_starts, heads

    cdef bint is_word(self, u32 first, u32 second) noexcept nogil
    cdef bint is_unit(self, u32 cell) noexcept nogil
    @cython.locals(code=u32)
    cdef inline bint has_splits(self, u32 first) noexcept nogil
    cdef place splits_from(self, u32 first) noexcept nogil
    @cython.locals(low=place, high=place, middle=place, end=place)
    cdef place first_split(self, u32 first, u32 second) noexcept nogil
    cdef place next_split(self, place split, u32 first) noexcept nogil
