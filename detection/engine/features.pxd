cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.dictionary cimport Dictionary
from detection.engine.primitives cimport *
from detection.engine.text cimport Text

cdef u32 _TOKENS, _SOUNDS, _LETTERS, _SYMBOL, _NUMBER, _HIT, _RANK, _WHOLE_TERM, _BARRED
cdef place _MOST_PER_CELL, _PER_HIT, _LONGEST_NUMBER

@cython.final
cdef class Features:
    cdef Text _text
    cdef u32[::1] keys, widths, firsts, starts, ends, _sound_hashes
    cdef place capacity, count, tokens, _run
    cdef u64 _last_alone, _last_pair, _last_sound
    cdef bint _was_han

    cdef void _reserve(self, place capacity)
    @cython.locals(at=place)
    cpdef list of(self, object text, list hits, Dictionary barred=*)
    @cython.locals(needed=place, hits_added=place, next_hit=place, at=place, cell=u32)
    cdef void read(self, object text, list hits, Dictionary barred)
    cdef inline void _add(self, u64 hashed, u32 width) noexcept
    cdef inline void _add_noise(self, u32 cell) noexcept
    @cython.locals(category=u64, rank=u64)
    cdef void _add_hit(self, tuple hit)
    @cython.locals(token=u64, sound=u32, stop=place, cell=u32)
    cdef place _add_token(self, place first) noexcept
    @cython.locals(alone=u64, pair=u64, sound=u64)
    cdef inline void _add_runs(self, u64 token, u32 han_sound) noexcept
    @cython.locals(kind=u32, cell=u32, stop=place, at=place)
    cdef inline place _token_end(self, place first) noexcept
    @cython.locals(word=u64, third_last=u32, second_last=u32, last=u32, code=u32, count=place, at=place)
    cdef u64 _add_letters(self, place first, place stop) noexcept
    @cython.locals(at=place, stop=place, inside=place)
    cdef void _cut_out(self, Dictionary barred) noexcept
    @cython.locals(hashed=u64, longest=place, stop=place, inside=place, value=u32)
    cdef place _barred_end(self, Dictionary barred, place at) noexcept
    @cython.locals(at=place)
    cpdef str letters_of(self, str term)

cdef u64 _hashed(u64 hashed, str name)
cdef u64 _four_letters(u32 first, u32 second, u32 third, u32 fourth) noexcept
