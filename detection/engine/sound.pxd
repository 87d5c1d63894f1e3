cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.chinese cimport ChineseVerifier
from detection.engine.found cimport Found
from detection.engine.index cimport Index
from detection.engine.pinyin cimport PinyinScan
from detection.engine.primitives cimport *
from detection.engine.prefilter cimport Prefilter
from detection.engine.text cimport Text
from detection.engine.walks cimport Walks

cdef place _LOOK_AHEAD, _REACH

@cython.final
cdef class SoundScan:
    cdef Text _text
    cdef Index _index
    cdef ChineseVerifier _verifier
    cdef PinyinScan _pinyin
    cdef Found _found
    cdef Walks _walks
    cdef u32[::1] _sounds, _places, _polyphones
    cdef place _end, _polyphone_count

    cdef void attach(self, Index index) noexcept
    @cython.locals(cell=place, stop=place)
    cdef void run(self) noexcept nogil
    @cython.locals(end=place, at=place)
    cdef place _fill_buffers(self, place start) noexcept nogil
    @cython.locals(count=place)
    cdef void _find_other_readings(self, place start, place stop) noexcept nogil
    @cython.locals(walk=place)
    cdef void _search(self, Prefilter prefilter, place start, place stop) noexcept nogil
    cdef inline void _prefetch(self, place walk) noexcept nogil
    @cython.locals(start=place, nth=place)
    cdef inline void _check_walk(self, place walk) noexcept nogil
