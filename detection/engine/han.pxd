cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.dictionary cimport Dictionary
from detection.engine.primitives cimport *

@cython.final
cdef class Han:
    cdef Dictionary _words
    cdef u32[::1] _starts, splits, _pairs

    cdef bint is_word(self, u32 first, u32 second) noexcept nogil
    cdef bint is_unit(self, u32 cell) noexcept nogil
    @cython.locals(bit=u32)
    cdef place next_parts(self, u32[::1] cells, place at, place stop) noexcept nogil
    @cython.locals(low=place, high=place, middle=place, end=place)
    cdef place first_split(self, u32 first, u32 second) noexcept nogil
    cdef place next_split(self, place split, u32 first) noexcept nogil
