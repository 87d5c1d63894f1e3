cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.chinese cimport ChineseJudge
from detection.engine.found cimport Found
from detection.engine.index cimport Index
from detection.engine.primitives cimport *
from detection.engine.sieve cimport Sieve
from detection.engine.text cimport Text

cdef place _LONGEST_LEAD

@cython.final
cdef class SoundScan:
    cdef Text _text
    cdef Index _index
    cdef ChineseJudge _judge
    cdef u32[::1] _sounds, _places, _candidates, _polyphones
    cdef u64[::1] _walks
    cdef place _count, _polyphone_count, _capacity

    cdef void attach(self, Index index)
    cdef void run(self) noexcept nogil
    @cython.locals(count=place, start=place, at=place)
    cdef void _listen(self) noexcept nogil
    @cython.locals(first=place, reread=place)
    cdef void _sift(self, Sieve sieve, place start, place stop) noexcept nogil
    @cython.locals(at=place)
    cdef void _sort_out(self, place start, place stop) noexcept nogil
    @cython.locals(path=u64, length=place)
    cdef void _walk(self, place start, place shortest) noexcept nogil
    cdef void _try_pinyin(self, place at) noexcept nogil
    @cython.locals(spelled=place)
    cdef void _walk_mixed(self, place start, place at, u64 path, place depth) noexcept nogil
    cdef void _report(self, u64 node, u64 path, place start, place stop, place length) noexcept nogil
