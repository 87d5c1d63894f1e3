cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.alphabet cimport Alphabet
from detection.engine.primitives cimport *

cdef place _END, _ANYTHING, _NEXT_WORD, _ANY_TIER, _TIER_SHIFT, _LAST, _KINDS_OF_FOLLOWING
cdef u32 _ENDINGS

@cython.final
cdef class BlankFilter:
    cdef u32[::1] _slots
    cdef int _shift
    cdef Alphabet _alphabet

    @cython.locals(clone=BlankFilter)
    cdef BlankFilter copy(self)
    @cython.locals(prefix=u64, letter=u32, first=place, stop=place, blanks=place, following=place, row=place, last=place)
    cdef void add(self, u32[::1] cells, place length) noexcept
    @cython.locals(hashed=u64, at=place)
    cdef place _tier_of(self, u32[::1] cells, place length) noexcept
    cdef u32 tiers_after(self, u64 prefix) noexcept nogil
    @cython.locals(letters=u32, tiers=u32)
    cdef u32 letters_before(self, u64 prefix, u32 beside) noexcept nogil
    cdef u32 letters_after(self, u64 prefix) noexcept nogil
    @cython.locals(letters=u32, following=place)
    cdef u32 letters_for(self, u64 prefix, place tier, place blanks, u32 beside, u32 next_word) noexcept nogil
    @cython.locals(letters=u32)
    cdef u32 letters_for_end(self, u64 prefix, place tier, place blanks, u32 last) noexcept nogil
    @cython.locals(shape=place)
    cdef inline place _slot(self, u64 prefix, place tier, place blanks, place following) noexcept nogil

cdef place _number(u32 cell) noexcept nogil
