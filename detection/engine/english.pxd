cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.alphabet cimport Alphabet
from detection.engine.found cimport Found
from detection.engine.index cimport Index
from detection.engine.morphology cimport Word
from detection.engine.names cimport NameCheck
from detection.engine.primitives cimport *
from detection.engine.slips cimport SlipCheck
from detection.engine.text cimport Text

@cython.final
cdef class EnglishVerifier:
    cdef Text _text
    cdef Found _found
    cdef Word _word
    cdef NameCheck _names
    cdef SlipCheck slips
    cdef Index index
    cdef u32[::1] letters, gaps
    cdef place start, _end, _depth, _pattern, _stars
    cdef u32 tier, _assumed, _header
    cdef bint inside_words, _literal

    cdef void prepare(self, Alphabet alphabet)
    @cython.locals(anywhere=bint)
    cdef void check(self, place end, place depth, u32 assumed, place pattern, u32 entry) noexcept nogil
    @cython.locals(hashed=u64, at=place)
    cdef void _note_entry(self) noexcept nogil
    @cython.locals(mistyped=bint, literal=bint)
    cdef bint _is_innocent(self, place first, place last) noexcept nogil
    cdef bint _is_emphatic(self) noexcept nogil
    @cython.locals(y_to_ie=bint)
    cdef bint _is_literal(self) noexcept nogil
    @cython.locals(acronym=bint)
    cdef bint _is_plausible(self) noexcept nogil
    @cython.locals(two_letters=bint, ends_in_c=bint, hard=bint, soft=bint)
    cdef bint _sounds_alike(self) noexcept nogil
    @cython.locals(spaced=bint, joined=bint)
    cdef bint _gaps_fit(self) noexcept nogil
    @cython.locals(vowels=place, among_letters=u32, shortest=place)
    cdef bint _lost_its_only_vowel(self) noexcept nogil
    @cython.locals(at=place, sign=u32, following=u32)
    cdef bint _is_variable(self) noexcept nogil
    @cython.locals(letters=place, digits=place, blanks=place, hashed=u64, starred=bint, visible=bint)
    cdef bint _is_number_or_markup(self) noexcept nogil
    cdef place _edge(self, place at, place direction, bint through_leet) noexcept nogil
    cdef u32 _letter_of(self, u32 cell) noexcept nogil
    cdef bint _is_cut_short(self, place first, place last) noexcept nogil
    @cython.locals(e_dropped=bint, stem_facts=u32, short_er=bint, suffixed=bint, listed=bint, known=bint, phrase=bint, brief=bint, sure=bint, lenient=bint)
    cdef bint _is_hit(self, place first, place last) noexcept nogil
    @cython.locals(hashed=u64, at=place, from_letter=place)
    cdef u32 _spell_word(self, place first, place last) noexcept nogil
    cdef void _copy(self, place start, place stop) noexcept nogil
