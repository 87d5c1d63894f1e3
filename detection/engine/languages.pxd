cimport cython
from engine_bits cimport *
from detection.engine.alphabet cimport Alphabet
from detection.engine.primitives cimport *
from detection.engine.word_filter cimport WordFilter

cdef u32 _FOREIGN_WORD, _SEEN_IN_ENGLISH, _MOSTLY_ENGLISH, _UNACCENTED, _MISSPELLED
cdef place _PARTS

@cython.final
cdef class Languages:
    cdef u32[::1] _parts
    cdef place _letter_codes
    cdef WordFilter _words
    cdef Alphabet _alphabet

    @cython.locals(at=place)
    cdef u64 with_letter(self, u64 hashed, u32 code) noexcept nogil
    cdef bint is_word(self, u64 hashed) noexcept nogil
    cdef bint needs_no_accents(self, u64 hashed) noexcept nogil
    cdef bint is_foreign(self, u64 hashed) noexcept nogil
    cdef bint is_mostly_english(self, u64 hashed) noexcept nogil
    cdef bint is_unaccented(self, u64 hashed) noexcept nogil
    cdef bint is_seen_in_english(self, u64 hashed) noexcept nogil
