cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.languages cimport Languages
from detection.engine.primitives cimport *
from detection.engine.text cimport Text

@cython.final
cdef class Accents:
    cdef Text _text
    cdef Languages _languages

    @cython.locals(nth=place)
    cdef void mark(self, u32[::1] pattern, place length) noexcept
    @cython.locals(listed_with=bint, written_with=bint, same=bint, letters=u64, nth=place)
    cdef bint is_other_word(self, place start, place end, u32[::1] patterns, place pattern) noexcept nogil
    cdef bint _has_accents(self, place start, place end) noexcept nogil
    @cython.locals(is_latin=bint)
    cdef u32 _accented(self, place at) noexcept nogil
    @cython.locals(hashed=u64, code=u32)
    cdef u64 _hash(self, place start, place end) noexcept nogil
    cdef void _load(self) noexcept with gil

cdef u32 _share(u64 hashed, place nth) noexcept nogil
