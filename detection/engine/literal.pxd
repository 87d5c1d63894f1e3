cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.broken cimport BrokenScan
from detection.engine.found cimport Found
from detection.engine.index cimport Index
from detection.engine.primitives cimport *
from detection.engine.verifier cimport LiteralVerifier
from detection.engine.text cimport Text
from detection.engine.walks cimport Walks

@cython.final
cdef class LiteralScan:
    cdef Text _text
    cdef Found _found
    cdef LiteralVerifier _verifier
    cdef BrokenScan _broken
    cdef Index _index
    cdef Walks _walks
    cdef place _capacity

    cdef void attach(self, Index index, bint inside_words)
    cdef void run(self) noexcept nogil
    @cython.locals(mid_word_too=bint)
    cdef void _scan_block(self, place start, place stop) noexcept nogil
    cdef void _scan_singles(self) noexcept nogil
    cdef void _look_at(self, u64 root, place unit) noexcept nogil
    @cython.locals(unbroken=bint)
    cdef void _report(self, u64 node, u64 path, place unit, place length) noexcept nogil
    @cython.locals(start=place, second_half=place)
    cdef void _scan_symbols(self) noexcept nogil
    @cython.locals(path=u64)
    cdef void _walk_symbols(self, place start) noexcept nogil
