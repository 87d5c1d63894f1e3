cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.english cimport EnglishVerifier
from detection.engine.found cimport Found
from detection.engine.index cimport Index
from detection.engine.primitives cimport *
from detection.engine.text cimport Text

cdef place _MOST_STEPS, _MOST_GUESSES
cdef u32 _VOWELS

@cython.final
cdef class SpellingScan:
    cdef Text _text
    cdef Found _found
    cdef Index _index
    cdef EnglishVerifier _verifier
    cdef place _ordinary_until, _steps, _guesses
    cdef bint _may_slip, _row_ends_word
    cdef place _row_start, _row_end
    cdef u32 _beside, _next_word
    cdef u64[::1] _prefixes

    cdef void attach(self, Index index, bint inside_words)
    @cython.locals(at=place, start=place)
    cdef void run(self) noexcept nogil
    cdef inline place _search_at(self, place at) noexcept nogil
    @cython.locals(hashed=u64, foreign=u32, whole=bint, ordinary=bint, unknown=bint, facts=u32)
    cdef place _search_word(self, place start) noexcept nogil
    cdef bint _is_no_word(self, u64 hashed, place start, place end) noexcept nogil
    cdef void _search_from(self, place at) noexcept nogil
    @cython.locals(letters=u32)
    cdef void _read(self, place at, u64 path, place depth, u32 assumed) noexcept nogil
    @cython.locals(tiers=u32, letters=u32)
    cdef void _guess(self, place at, place after, u64 path, place depth, u32 assumed) noexcept nogil
    @cython.locals(code=u32, following=u32, fitting=u32, previous=u32, may_swap=bint, vowel=bint, alike=u32)
    cdef void _slip(self, place at, place after, u64 path, place depth, u32 assumed) noexcept nogil
    cdef void _replace(self, u32 letters, place after, u64 path, place depth, u32 assumed) noexcept nogil
    cdef inline u64 _sounded(self, u64 path, u32 letter, u32 previous) noexcept nogil
    @cython.locals(vowel=u32)
    cdef void _respell(self, place at, place after, u64 path, place depth, u32 assumed) noexcept nogil
    cdef bint _lacks_vowel(self, u32 code, place depth) noexcept nogil
    cdef u32 _letters_for(self, place at) noexcept nogil
    @cython.locals(end=place, beyond=place)
    cdef void _read_row(self, place at) noexcept nogil
    @cython.locals(prefix=u64, tier=u32, blanks=place)
    cdef u32 _letters_for_blank(self, place at, place depth) noexcept nogil
    @cython.locals(letters=u32)
    cdef u32 _literal_letters(self, place at) noexcept nogil
    cdef void _take_each(self, u32 letters, place after, u64 path, place depth, u32 assumed) noexcept nogil
    @cython.locals(previous=u32)
    cdef void _take(self, u32 letter, place after, u64 path, place depth, u32 assumed) noexcept nogil
    @cython.locals(known=place)
    cdef void _visit(self, place at, u64 path, place depth, u32 assumed) noexcept nogil
    @cython.locals(joined=bint, at=place)
    cdef bint _may_break(self, place depth) noexcept nogil
    @cython.locals(fitting=u32)
    cdef void _skip_gap(self, place at, u64 path, place depth, u32 assumed) noexcept nogil
    cdef place _beyond_gap(self, place at) noexcept nogil
    cdef void _report(self, u64 node, u64 path, place end, place depth, u32 assumed) noexcept nogil

cdef u32 _bit(u32 code) noexcept nogil
