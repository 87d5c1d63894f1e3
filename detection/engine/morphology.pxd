cimport cython
from engine_bits cimport *
from detection.engine.alphabet cimport Alphabet
from detection.engine.primitives cimport *

cdef place _MOST_PARTS

@cython.final
cdef class Word:
    cdef Alphabet alphabet
    cdef u32[::1] letters
    cdef place length, stem, rest, entry_length
    cdef u64 entry_hash
    cdef u32 stem_facts, roles, use
    cdef bint has_wrong_letter

    cdef u32 facts(self, place start, place stop) noexcept nogil
    cdef u32 roles_of(self, place start, place stop) noexcept nogil
    cdef bint is_bare(self) noexcept nogil
    cdef bint is_inflected(self) noexcept nogil
    @cython.locals(distinct=bint)
    cdef bint is_strong(self) noexcept nogil
    @cython.locals(start=place, linked=bint)
    cdef bint is_insult(self) noexcept nogil
    @cython.locals(at=place)
    cdef bint _is_link(self, place stop) noexcept nogil
    cdef bint has_suffix(self) noexcept nogil
    @cython.locals(ending=bint)
    cdef bint has_needless_e(self) noexcept nogil
    cdef bint ends_in_ies(self) noexcept nogil
    cdef bint ends_in_a(self) noexcept nogil
    @cython.locals(doubled=bint, would_double=bint)
    cdef bint is_inflection(self, bint e_dropped) noexcept nogil
    cdef bint is_epithet(self) noexcept nogil
    @cython.locals(distinct=bint, head_fits=bint, tail_fits=bint)
    cdef bint is_derived(self, u32 stem_facts, bint brief, bint lenient) noexcept nogil
    @cython.locals(doubled=bint, linked=bint)
    cdef bint _is_tail(self, bint distinct, bint brief) noexcept nogil
    cdef bint _takes_letter(self) noexcept nogil
    cdef bint _is_parts(self, place start, place stop, place most, bint may_end_in_suffix) noexcept nogil
    @cython.locals(at_seam=bint, needed=u32)
    cdef bint _splits_elsewhere(self, bint distinct) noexcept nogil
    cdef bint _is(self, place start, u32 facts) noexcept nogil
