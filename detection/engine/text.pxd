cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.primitives cimport *

cdef place _FLAGS_CHECKED

@cython.final
cdef class Text:
    cdef u32[::1] cells, units, places, repeats
    cdef u32[::1] _table, _expansions, _extras, _flag_pairs
    cdef void* _storage
    cdef int _width
    cdef bint has_enclosed
    cdef place capacity, end, unfinished, count, repeat_count, _extra_count, _extras_passed, _length

    cdef void _reserve(self, place capacity)
    cdef void read(self, object text, place length, bint without_gil)
    @cython.locals(end=place)
    cdef bint _fold(self, int width, void* storage, place length) noexcept nogil
    @cython.locals(cell=u32)
    cdef place _expand(self, place offset, place end, place position) noexcept nogil
    cdef bint _is_regional_letter(self, place position, place end) noexcept nogil
    cdef place _regional_at(self, place position) noexcept nogil
    @cython.locals(running=u32, count=place, start=place, at=place)
    cdef void _gather_units(self) noexcept nogil
    cdef inline u64 having(self, u32 kinds, place start) noexcept nogil
    cdef u64 lacking(self, u32 kinds, place start) noexcept nogil
    cdef inline void _note_repeat(self, place unit, place at) noexcept nogil
    cdef void note_unfinished(self, place at) noexcept nogil
    cdef place origin(self, place at) noexcept nogil
    cdef u32 written(self, place at) noexcept nogil
    cdef u32 symbol(self, place at) noexcept nogil
    cdef place after(self, place at) noexcept nogil
    cdef place before(self, place at) noexcept nogil
    cdef place next_real(self, place at) noexcept nogil
    cdef place previous_real(self, place at) noexcept nogil
    @cython.locals(mixed=bint)
    cdef u32 gap(self, place left, place right) noexcept nogil

cdef bint _takes_marks(u32 cell) noexcept nogil
cdef bint _ends_sentence(u32 cell) noexcept nogil
