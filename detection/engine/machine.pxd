cimport cython
from engine_bits cimport *
from detection.engine.alphabet cimport Alphabet
from detection.engine.primitives cimport *
from detection.engine.stretch cimport Stretch, is_alphanumeric, is_digit, is_hex, is_letter

cdef place _SHORTEST_GROUP, _SHORTEST_REST_OF_RUN, _SHORTEST_WRAPPED_LINE, _BITS_NEEDED, _RANDOM_RUN_ODDS, _RANDOM_WORD_ODDS
cdef place _REACH, _LONGEST_LINK, _LONGEST_GLUED_WORD, _RANDOM_GROUP_ODDS, _JUDGED_PER_TURN, _BREAK_BITS

@cython.final
cdef class MachineText:
    cdef Alphabet _alphabet
    cdef Stretch _hit, _part, _left, _right
    cdef void* _storage
    cdef int _width
    cdef u32 _via
    cdef bint _in_link
    cdef place _length, _start, _end, _first, _last, _judged

    cpdef bint is_chance(self, object text, place start, place end, u32 via)
    cdef inline u32 _at(self, place at) noexcept
    @cython.locals(plain=bint)
    cdef bint _may_be_chance(self) noexcept
    cdef bint _goes_on(self, place at, place step) noexcept
    cdef place _group_edge(self, place at, place step) noexcept
    cdef place _run_edge(self, place at, place step) noexcept
    cdef bint _joins_at(self, place at) noexcept
    cdef bint _is_in_link(self) noexcept
    cdef bint _is_wrapped(self, place at) noexcept
    @cython.locals(prefixed=bint, first=place, at=place)
    cdef bint _is_hex_number(self) noexcept
    cdef place _outer_letter(self, place at, place step) noexcept
    cdef bint _is_hex_group(self, place sign, place step) noexcept
    @cython.locals(one=u32, other=u32, code=u32)
    cdef bint _is_varied(self, place first, place last) noexcept
    cdef bint _is_one_letter(self) noexcept
    cdef bint _is_amount(self, object text)
    @cython.locals(hashed=u64)
    cdef bint _spells_a_word(self, place start, place end) noexcept
    @cython.locals(is_mixed=bint)
    cdef bint _is_itself_random(self, object text)
    @cython.locals(at_start=bint, at_end=bint)
    cdef bint _has_glued_word(self, object text)
    @cython.locals(is_plain=bint)
    cdef bint _is_plain_word(self, object text, place start, place end)
    @cython.locals(is_one_word=bint, is_odd=bint, is_plain=bint)
    cdef bint _is_random_group(self, object text)
    cdef bint _is_inside_word(self) noexcept
    @cython.locals(is_hex_run=bint, is_mixed=bint)
    cdef bint _is_random_run(self) noexcept
    @cython.locals(is_word=bint, bits=double)
    cdef double _word_bits(self) noexcept
    cdef double _setting_bits(self) noexcept
    @cython.locals(step=place, stands_alone=bint)
    cdef double _side_bits(self, place beside, Stretch side) noexcept
    cdef bint _is_among_both_cases(self) noexcept
    cdef double _bits_needed(self) noexcept
    cdef bint _is_edge(self, place beside, Stretch side) noexcept

cdef bint _joins(u32 code) noexcept
cdef bint _is_line_break(u32 code) noexcept
