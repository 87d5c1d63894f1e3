cimport cython
from detection.engine.primitives cimport *

cdef u32 _SYMBOLS
cdef double _STEPS_PER_BIT, _RANDOM_CHARACTER, _RANDOM_WORD_END

@cython.final
cdef class Stretch:
    cdef const u32[::1] _costs
    cdef u32 _letters
    cdef readonly double odds
    cdef readonly place length, digits, capitals, beyond_hex, case_changes

    @cython.locals(code=u32, last=u32, second_last=u32, after_capitals=bint, at=place)
    cpdef void read(self, object text, place start, place end)
    @cython.locals(code=u32, last=u32, at=place)
    cdef double odds_as_leet(self, object text, place start, place end, u32[::1] letters)
    cdef void _add_letter(self, u32 symbol) noexcept
    cdef void _end_word(self) noexcept
    cdef void _change_case(self) noexcept
    cdef double _cost(self, u32 symbol) noexcept
    cpdef bint has_both_cases(self) noexcept

cdef bint is_digit(u32 code) noexcept
cdef bint is_capital(u32 code) noexcept
cdef bint is_small(u32 code) noexcept
cdef bint is_letter(u32 code) noexcept
cdef bint is_alphanumeric(u32 code) noexcept
cdef bint is_hex(u32 code) noexcept
