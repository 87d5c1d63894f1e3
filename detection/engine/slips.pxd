cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.morphology cimport Word
from detection.engine.names cimport NameCheck
from detection.engine.primitives cimport *
from detection.engine.text cimport Text

cdef u32 _SWEARWORD_USE, _SWEARWORD_SCALE, _ON_PURPOSE

@cython.final
cdef class SlipCheck:
    cdef Text _text
    cdef Word _word
    cdef NameCheck _names
    cdef u32[::1] _written
    cdef place _at, _length
    cdef bint _doubled, _left_out

    cdef void note(self, place at, bint wrong, bint doubled, bint left_out) noexcept nogil
    cdef bint is_disguise(self, place first, place start, place end, place stop) noexcept nogil
    @cython.locals(swearword=bint, strong=bint, suffixed=bint, one_sided=bint, insult=bint)
    cdef bint _is_enough_to_go_on(self) noexcept nogil
    @cython.locals(digits=place, at=place, letter=u32)
    cdef bint _is_word(self, place start, place stop, bint whole) noexcept nogil
    @cython.locals(usual=bint)
    cdef bint _is_deliberate(self, bint whole) noexcept nogil
    @cython.locals(use=u32, at=place, letter=u32)
    cdef bint _is_nearer_another_word(self) noexcept nogil
    cdef bint _beats(self, u64 hashed, u32 use) noexcept nogil
    @cython.locals(hashed=u64, at=place)
    cdef u64 _hash_without(self, place skipped) noexcept nogil
    @cython.locals(hashed=u64, at=place)
    cdef u64 _hash_swapped(self, place left) noexcept nogil
