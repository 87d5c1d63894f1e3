cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.found cimport Found
from detection.engine.index cimport Index
from detection.engine.primitives cimport *
from detection.engine.text cimport Text
from detection.engine.wildcard_keys cimport (
    BREAK, HAN_STAR, JOIN, LETTER_STAR, MID_WORD_ROOT, WORD_START_ROOT, WildcardKeys
)

cdef u32 MOST_HAN, MOST_LETTERS, _COUNT, _KIND, _APART, _MODE_BITS, _CHARACTER, _STRETCH, _SYMBOL
cdef u32 _STAR_LETTERS, _STAR_HAN, _EMPTY_STAR, _EMPTY_HAN_STAR
cdef u32 _AS_CHARACTER, _BESIDE_STAR, _AFTER_JOIN, _AFTER_BREAK, _ANYHOW
cdef place _SLOTS_PER_STATE

@cython.final
cdef class WildcardScan:
    cdef Text _text
    cdef Found _found
    cdef WildcardKeys _keys
    cdef u64[::1] _paths
    cdef u32[::1] _modes, _starts, _slots
    cdef place _capacity, _count, _current, _at, _word_start
    cdef u32 _cell
    cdef bint _has_leet, _reads_leet

    cdef void attach(self, Index index)
    cdef void run(self) noexcept nogil
    @cython.locals(hits=place, start=place, reads_leet=place, state=place)
    cdef place first_open(self, place first, place stop) noexcept nogil
    @cython.locals(last=place, noise=place, at=place)
    cdef void _scan(self, place first, place stop) noexcept nogil
    @cython.locals(repeats=bint, stretches=bint, path=u64, mode=u32, start=place)
    cdef void _pass_character(self, place last, place noise) noexcept nogil
    @cython.locals(spaced=bint, path=u64, mode=u32, start=place, ways=u32)
    cdef void _pass_noise(self, place noise) noexcept nogil
    @cython.locals(gap=u32)
    cdef u32 _ways_from(self, place last, place noise) noexcept nogil
    cdef bint _is_in_triple(self) noexcept nogil
    cdef void _leave(self, u64 path, place start, u32 ways) noexcept nogil
    cdef void _pass_break(self, u64 path, place start) noexcept nogil
    cdef inline bint _has_child(self, u64 node, u64 path, u32 symbol) noexcept nogil
    @cython.locals(kind=u32, count=u32)
    cdef void _pass_star(self, u64 path, u32 mode, place start, u32 ways) noexcept nogil
    cdef inline void _take(self, u64 parent, place start) noexcept nogil
    @cython.locals(ends_word=bint, via=u32)
    cdef void _report(self, u64 path, place start, bint open_ends_too) noexcept nogil
    @cython.locals(slot=place, state=place)
    cdef void _push(self, u64 path, u32 mode, place start) noexcept nogil
    @cython.locals(origin=u64)
    cdef inline u64 _variant(self, u32 mode, place start) noexcept nogil
    cdef void _grow(self) noexcept with gil
    @cython.locals(path=u64, mode=u32, start=place)
    cdef inline void _end_step(self) noexcept nogil
    cdef inline u32 _read(self, place at) noexcept nogil
    @cython.locals(before=u32, after=u32)
    cdef bint _is_in_word(self, place at) noexcept nogil

cdef u32 _leet_letter(u32 cell) noexcept nogil
