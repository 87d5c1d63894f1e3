cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.found cimport Found
from detection.engine.index cimport Index
from detection.engine.open_walks cimport OpenWalks
from detection.engine.primitives cimport *
from detection.engine.text cimport Text
from detection.engine.wildcards cimport WildcardScan
from detection.engine.words cimport CONTEXT as WORD_CONTEXT

cdef place _WRAPPED_LINE

@cython.final
cdef class Frontier:
    cdef readonly place position
    cdef object _source
    cdef Index _index
    cdef Text _text
    cdef place _since, _first
    cdef bint _inside_words, _as_words, _has_words

    @cython.locals(token=place, start=place, position=place)
    cdef void locate(self, Index index, Text text, Found found, WildcardScan wildcards)
    @cython.locals(at=place)
    cdef place _cell_at(self, place position) noexcept
    @cython.locals(count=place)
    cdef place _unspaced_before(self, place position, place most) noexcept
    @cython.locals(at=place, token=place, cell=u32)
    cdef place _last_token(self) noexcept
    @cython.locals(before=place)
    cdef bint _is_wrapped(self, place at) noexcept
    @cython.locals(cell=u32, is_attached=bint, is_in_word=bint)
    cdef place _widened(self, place at) except -1
    @cython.locals(unspaced=place, at=place, start=place, end=place)
    cdef place _first_undecided_hit(self, Found found, place token) except -1
    cdef bint _awaits_unit_or_kana(self, place start, place end) except -1
    cdef bint _reads_han_after(self, item) except -1

cdef bint _is_of_word(u32 cell) noexcept
