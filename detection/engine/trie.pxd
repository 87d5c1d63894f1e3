cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.primitives cimport *
from detection.engine.walks cimport Walks

@cython.final
cdef class Trie:
    cdef u64[::1] _slots
    cdef u32[::1] outputs
    cdef readonly place nodes
    cdef place _mask, _most_nodes, _outputs_used
    cdef int _shift

    @cython.locals(clone=Trie)
    cdef Trie copy(self)
    cdef void _allocate(self, place bits)
    @cython.locals(at=place)
    cdef inline place _locate(self, u64 path) noexcept nogil
    cdef u64 node(self, u64 path) noexcept nogil
    @cython.locals(nth=place, walk=place)
    cdef void begin(self, Walks walks, u64 root, place known) noexcept nogil
    @cython.locals(first=place, walk=place, ended=u64, going_on=u64, node=u64, reread=place)
    cdef void step(self, Walks walks) noexcept nogil
    cdef inline void _end(self, Walks walks, place walk) noexcept nogil
    cdef inline void _go_on(self, Walks walks, place walk) noexcept nogil
    cdef inline void _prefetch(self, u64 path) noexcept nogil
    cdef place first_output(self, u64 node, u64 path) noexcept nogil
    cdef place next_output(self, place output, u64 path) noexcept nogil
    cdef inline place _output_from(self, place output, u64 path) noexcept nogil
    cdef void insert(self, u64 root, u32[::1] key, place length, place entry, place pattern)
    @cython.locals(output=place, previous=place)
    cdef void remove(self, u64 path, place entry) noexcept
    @cython.locals(change=u64)
    cdef void _set_output(self, place at, place output) noexcept
    cdef void _grow(self)

cdef place _output_of(u64 node) noexcept nogil
cdef u64 _following(Walks walks, place walk) noexcept nogil
