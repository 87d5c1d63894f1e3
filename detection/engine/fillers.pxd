cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.primitives cimport *
from detection.engine.text cimport Text

cdef place _MOST_STRAY_DIGITS, _MOST_LETTERS_IN_A_FACE, _LONGEST_HAN_STICKER

@cython.final
cdef class Fillers:
    cdef Text _text
    cdef u32 kind
    cdef place _reals
    cdef bint takes_strays

    @cython.locals(limit=place, right=place)
    cdef place beyond(self, place left) noexcept nogil
    @cython.locals(end=place, at=place, closing=place)
    cdef bint is_unfinished(self, place left) noexcept nogil
    @cython.locals(code=u32, cell=u32, at=place, reals=place, han=place, signs=place)
    cdef bint _may_close(self, place opening) noexcept nogil
    @cython.locals(right=place, pause=bint)
    cdef inline place _letters_end(self, place left, place limit) noexcept nogil
    @cython.locals(right=place, reals=place, size=place)
    cdef place _beyond_letters(self, place left, place limit) noexcept nogil
    @cython.locals(passed=bint, at=place)
    cdef place _beyond_brackets(self, place left, place limit) noexcept nogil
    @cython.locals(code=u32, at=place)
    cdef place _closing(self, place opening, place limit) noexcept nogil
    @cython.locals(han=place, letters=place)
    cdef bint _is_name(self, place start, place stop, bint may_be_han) noexcept nogil
    @cython.locals(drawn=bint, bracketed=bint, is_hand=bint, reals=place)
    cdef bint _is_face(self, place start, place stop) noexcept nogil
    @cython.locals(first=place, last=place, eyes=place, one=u32, other=u32)
    cdef bint _is_lettered_face(self, place left, place right) noexcept nogil
    @cython.locals(letters=place, digits=place)
    cdef bint _is_stray(self, place start, place stop) noexcept nogil

cdef bint _is_ascii(u32 cell) noexcept nogil
@cython.locals(quotes=bint)
cdef bint _draws(u32 cell) noexcept nogil
