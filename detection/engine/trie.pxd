cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.primitives cimport *

cdef u32 _ENDED

@cython.final
cdef class Trie:
    cdef u64[::1] _slots
    cdef u32[::1] endings
    cdef readonly place nodes
    cdef place _mask, _room, _endings_used
    cdef int _shift

    cdef void _allocate(self, place bits)
    @cython.locals(at=place)
    cdef inline place _locate(self, u64 path) noexcept nogil
    cdef u64 node(self, u64 path) noexcept nogil
    @cython.locals(at=place, going_on=place, walking=place, kept=place)
    cdef place narrow(
        self, u64 root, u32[::1] symbols, place known, u32[::1] starts, place count, u64[::1] walks
    ) noexcept nogil
    cdef inline void _expect(self, u64 path) noexcept nogil
    cdef place first_ending(self, u64 node, u64 path) noexcept nogil
    cdef place next_ending(self, place ending, u64 path) noexcept nogil
    cdef inline place _ending_from(self, place ending, u64 path) noexcept nogil
    cdef void insert(self, u64 root, u32[::1] key, place length, place entry, place pattern)
    @cython.locals(ending=place, previous=place)
    cdef void unmark(self, u64 path, place entry) noexcept
    cdef void _point(self, place at, place ending) noexcept
    cdef void _double(self)
