cimport cython
from detection.engine.index cimport Index
from detection.engine.primitives cimport place
from detection.engine.scanner cimport Scanner

cdef place _LARGEST_TEXT_KEPT, _MOST_HITS_KEPT
cdef list _idle_scanners

@cython.final
cdef class SharedIndex:
    cdef public Index index
    cdef bint _editing
    cdef object _lock

    cdef void _wait_for_scans(self)
    @cython.locals(scanner=Scanner, index=Index)
    cpdef tuple scan(self, object text, place length, bint inside_words, object choose=*, object frontier=*)
