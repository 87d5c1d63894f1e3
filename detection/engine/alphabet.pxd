cimport cython
from engine_bits cimport *
from detection.engine.dictionary cimport Dictionary
from detection.engine.primitives cimport *

cdef u32 _SWEARWORD_USE

@cython.final
cdef class Alphabet:
    cdef u32[::1] stands_for, usual, small_greek, _letters_into
    cdef Dictionary words, uses, roles

    @cython.locals(hashed=u64)
    cpdef u32 use_of(self, str word)
    cdef u32 tier_of(self, u32 use) noexcept nogil
    cdef u32 letters_into(self, u32 children, u32 previous) noexcept nogil
    @cython.locals(ending=u32)
    cdef u32 sounds_of(self, u32 letter, u32 previous) noexcept nogil
    cdef u32 sound_of_pair(self, u32 letter, u32 following) noexcept nogil
    cdef u32 vowel_of_pair(self, u32 letter, u32 following) noexcept nogil
    cdef bint is_vowel(self, u32 letter) noexcept nogil

cdef bint _is_k(u32 letter) noexcept nogil
