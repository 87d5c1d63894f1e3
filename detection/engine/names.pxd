cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.languages cimport Languages
from detection.engine.morphology cimport Word
from detection.engine.primitives cimport *
from detection.engine.text cimport Text

cdef place _LONG_ENTRY, _SHORTEST_COGNATE

@cython.final
cdef class NameCheck:
    cdef Text _text
    cdef Word _word
    cdef Languages languages
    cdef u64 _hashed
    cdef bint _accented, _literal

    cdef void load(self)
    @cython.locals(abusive=bint, loose=bint)
    cdef bint is_innocent(self, place first, place last, bint literal, bint mistyped) noexcept nogil
    @cython.locals(capital=bint)
    cdef bint _is_known_name(self, place first, place last) noexcept nogil
    @cython.locals(english=bint, capital=bint, accented=bint)
    cdef bint _is_name_or_foreign(self, place first, place last, bint mistyped) noexcept nogil
    cdef bint _has_inflection(self) noexcept nogil
    @cython.locals(start=place, doubled=bint)
    cdef place _ending_start(self) noexcept nogil
    @cython.locals(at=place)
    cdef bint _read(self, place first, place last) noexcept nogil
    @cython.locals(near=place, far=place, far_off=bint)
    cdef int _language_at(self, place edge, place direction) noexcept nogil
    cdef bint _is_meant_as_english(self, int abroad) noexcept nogil
    @cython.locals(strong=bint, plain_ending=bint, long_part=bint)
    cdef bint _is_sure(self, bint mistyped) noexcept nogil
    @cython.locals(start=place, endings=u32, of_a_name=bint)
    cdef bint _has_ending(self) noexcept nogil
    @cython.locals(at=place)
    cdef bint _is_no_name(self, place first, place last) noexcept nogil
    @cython.locals(vowels=place, at=place)
    cdef bint _has_vowel(self, place first, place last) noexcept nogil
