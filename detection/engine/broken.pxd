cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.fillers cimport Fillers
from detection.engine.found cimport Found
from detection.engine.index cimport Index
from detection.engine.primitives cimport *
from detection.engine.text cimport Text
from detection.engine.walks cimport Walks

cdef place _MOST_STEPS
cdef u32 _SPLIT, _DOUBT

@cython.final
cdef class BrokenScan:
    cdef Text _text
    cdef Found _found
    cdef Fillers _fillers
    cdef Index index
    cdef u32[::1] _taken
    cdef bint inside_words
    cdef place _first, _searched, _steps

    cdef void begin(self) noexcept nogil
    @cython.locals(unit=place)
    cdef void search_splits(self, Walks walks) noexcept nogil
    @cython.locals(plain=u32, block=place, start=place)
    cdef void finish(self) noexcept nogil
    @cython.locals(real=u64, symbols=u64, lefts=u64, left=place)
    cdef void _search_fillers(self, place start, u64 others) noexcept nogil
    @cython.locals(unit=place, at=place)
    cdef void _search_doubled_parts(self) noexcept nogil
    @cython.locals(is_split=bint, is_second=bint)
    cdef void _search_split(self, place at) noexcept nogil
    cdef place _last_part(self, place split, place at) noexcept nogil
    @cython.locals(at=place, following=u32)
    cdef void _search_up_to(self, place last) noexcept nogil
    cdef inline bint _may_start(self, u32 first, u32 second) noexcept nogil
    cdef void _search_from(self, place at) noexcept nogil
    @cython.locals(step=place, other=place)
    cdef place _neighbour(self, place at, place direction) noexcept nogil
    @cython.locals(doubt=u32, whole=u32)
    cdef void _read(self, place at, u64 path, u64 children, place depth, u32 assumed) noexcept nogil
    @cython.locals(with_filler=u32)
    cdef void _take(self, u32 cell, place last, u64 path, u64 children, place depth, u32 assumed) noexcept nogil
    cdef void _report(self, u64 node, u64 path, place last, place length, u32 assumed) noexcept nogil
    @cython.locals(doubts=place)
    cdef bint _is_hit(self, place pattern, place last, place length, u32 assumed) noexcept nogil
