cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.primitives cimport *
from detection.engine.text cimport Text
from detection.engine.trie cimport Trie

cdef u32 WORD_START_ROOT, MID_WORD_ROOT, LETTER_STAR, HAN_STAR, JOIN, BREAK

@cython.final
cdef class WildcardKeys:
    cdef Trie trie
    cdef place count, _length
    cdef bint has_symbols, has_breaks, has_han_lead, _with_symbols, _with_breaks, _open_end
    cdef u64 _root
    cdef Text _text
    cdef u32[::1] _cells, _key

    @cython.locals(clone=WildcardKeys)
    cdef WildcardKeys copy(self)
    @cython.locals(start=place, stop=place, at=place)
    cdef void read(self, str entry)
    @cython.locals(count=place, previous=u32, cell=u32)
    cdef place _read_cells(self, str entry) except -1
    @cython.locals(between_words=bint)
    cdef u32 _symbol(self, place at, place start, place stop) noexcept
    cdef u32 _real_beside(self, place at, place direction, place stop) noexcept
    cdef list entries(self)
    cdef void insert(self, place entry)
    cdef void remove(self, place entry)
    cdef u64 _path(self) noexcept
