cimport cython
from detection.engine.dictionary cimport Dictionary
from detection.engine.primitives cimport *

@cython.final
cdef class Alphabet:
    cdef u32[::1] stands_for, usual, small_greek
    cdef Dictionary words

    cdef u32 sound_of(self, u32 letter) noexcept nogil
    cdef bint is_vowel(self, u32 letter) noexcept nogil
