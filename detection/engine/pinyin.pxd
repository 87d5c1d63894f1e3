cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.chinese cimport ChineseVerifier
from detection.engine.primitives cimport *
from detection.engine.text cimport Text

cdef place _LONGEST_LEAD, _LETTERS_TRIED

@cython.final
cdef class PinyinScan:
    cdef Text _text
    cdef ChineseVerifier _verifier
    cdef u32[::1] _sounds, _places

    cdef void try_at(self, place at) noexcept nogil
    @cython.locals(spelled=place)
    cdef void _walk_mixed(self, place start, place at, u64 path, place depth) noexcept nogil
    @cython.locals(cuts=u64, letter=place, last=place, spelled=place)
    cdef bint _may_be_pinyin(self, place at) noexcept nogil
    cdef place _spell(self, place spelled, place at) noexcept nogil
    cdef bint _is_joined(self, place at) noexcept nogil
