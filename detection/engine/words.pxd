cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.hit cimport Hit
from detection.engine.primitives cimport *
from detection.engine.readings cimport Readings

cdef place CONTEXT, LONGEST_CHECKED, ENTRY_COST

@cython.final
cdef class WordChecker:
    cdef object _text
    cdef u32[::1] _table, _expansions, _window, _costs
    cdef Readings _readings
    cdef place _first, _stop

    @cython.locals(size=place, at=place, stop=place, as_word=place)
    cpdef bint stands(self, place start, place end)
    cdef u32 _cell(self, place at)
    @cython.locals(count=place)
    cdef place _han_beside(self, place at, place direction)
    @cython.locals(hashed=u64, at=place, end=place, best=u32)
    cdef place _cost(self, place start, place stop) noexcept
    cdef bint _is_compound(self, place start, place stop) noexcept

@cython.locals(checker=WordChecker, hit=Hit, at=place, kept=list)
cpdef list only_words(object text, list hits, tuple kinds=*)
