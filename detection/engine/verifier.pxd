cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.accents cimport Accents
from detection.engine.found cimport Found
from detection.engine.index cimport Index
from detection.engine.primitives cimport *
from detection.engine.text cimport Text

@cython.final
cdef class LiteralVerifier:
    cdef Text _text
    cdef Found _found
    cdef Accents _accents
    cdef Index index
    cdef bint inside_words, _crossed_clause, _spelled_out, _spaced, _joined
    cdef u32 _header, _entry
    cdef place _begin, _head, _tail, _end, _first, _last, _last_run, _repeated_runs, _spare

    cdef void check(self, place unit, place units, place pattern, u32 entry) noexcept nogil
    cdef void _try_along(self, place at, place run_end) noexcept nogil
    @cython.locals(anywhere=bint)
    cdef void _try_at(self, place at, bint one_run) noexcept nogil
    cdef bint _is_other_word(self, place end) noexcept nogil
    cdef bint _align(self) noexcept nogil
    cdef bint _may_cross(self, u32 gap, u32 entry_gap, place at) noexcept nogil
    cdef bint _gap_has_symbols(self, place symbol, place stop, place right) noexcept nogil
    @cython.locals(repeated=place)
    cdef void _widen(self) noexcept nogil
    cdef place _touching(self, place at, place direction) noexcept nogil
    cdef bint _ends_clause(self) noexcept nogil
    cdef bint _has_edge_symbols(self) noexcept nogil
    cdef place _find_beside(self, place at, place direction, u32 symbol) noexcept nogil
    cdef bint _is_whole_word(self, place end) noexcept nogil
    cdef place _next_real(self, place at) noexcept nogil
    cdef place _run_length(self, place at) noexcept nogil

cdef bint _joins(u32 cell, place own, place spare, place repeated_runs) noexcept nogil
