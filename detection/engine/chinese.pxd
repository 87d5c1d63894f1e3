cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.found cimport Found
from detection.engine.index cimport Index
from detection.engine.primitives cimport *
from detection.engine.text cimport Text

cdef place _SAME_TONE, _OTHER_TONE, _NEAR, _DIALECT, _SECOND_READING, _UNLIKE
cdef place _SINGLE_THRESHOLD, _PAIR_THRESHOLD, _LONGER_THRESHOLD, _BOTH_SWAPPED, _INEXACT_IN_PAIR
cdef place _FURTHER_SWAP, _INEXACT, _LEAST_ENTRY_COST, _MOST_ENTRY_COST_EACH
cdef place _ORDINARY_COST_EACH, _ORDINARY_MARGIN

@cython.final
cdef class ChineseVerifier:
    cdef Text _text
    cdef Found _found
    cdef Index index
    cdef u32[::1] matched, _window, _costs, _left_costs
    cdef place _window_size

    cdef void prefetch(self, place first) noexcept nogil
    cdef void check_outputs(self, u64 node, u64 path, place first, place last, place length) noexcept nogil
    @cython.locals(cost=place, kept=place, spelled=place, accented=place, inexact=place, needed=place, is_hit=bint)
    cdef void _check(self, place first, place last, place length, place pattern, u32 entry) noexcept nogil
    cdef place _swap_cost(self, u32 character, u32 wanted) noexcept nogil
    cdef inline u32 _syllables(self, u32 character) noexcept nogil
    @cython.locals(alike=bint)
    cdef inline place _distance(self, u32 syllable, u32 wanted_syllables) noexcept nogil
    @cython.locals(least=place, start=place, written=place, meant=place)
    cdef bint _is_disguise(self, place first, place last, place length, place pattern, place needed) noexcept nogil
    @cython.locals(cost=place)
    cdef inline place _stray_cost(self, place length) noexcept nogil
    @cython.locals(before=place, size=place)
    cdef place _fill_window(self, place first, place last, place length) noexcept nogil
    @cython.locals(hashed=u64, at=place, end=place, best=u32, left_best=u32, added=place, size=place)
    cdef place _added_cost(self, place start, place stop) noexcept nogil
    @cython.locals(words=place, known=place, common=place, letters=place, hashed=u64)
    cdef bint _is_pinyin(self, place first, place last, place length, place syllables) noexcept nogil

@cython.locals(further=place)
cdef place _threshold(place length, place kept, place inexact) noexcept nogil
