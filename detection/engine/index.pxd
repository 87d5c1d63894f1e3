cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.alphabet cimport Alphabet
from detection.engine.blanks cimport BlankFilter
from detection.engine.han cimport Han
from detection.engine.pattern cimport Pattern
from detection.engine.primitives cimport *
from detection.engine.readings cimport Readings
from detection.engine.prefilter cimport Prefilter
from detection.engine.trie cimport Trie
from detection.engine.wildcard_keys cimport WildcardKeys

cdef place _MOST_REREADINGS

@cython.final
cdef class Index:
    cdef readonly list items, scans
    cdef public object regexes
    cdef readonly place expected, removed
    cdef readonly Trie trie
    cdef Prefilter pairs, sound_triples, sound_pairs, sound_singles
    cdef Alphabet alphabet
    cdef BlankFilter blanks
    cdef Readings readings
    cdef WildcardKeys wildcards
    cdef Han han
    cdef bint has_han_disguises
    cdef u32[::1] _starts, _splittable, keys_under, patterns, _key
    cdef bint has_anywhere_letters, has_spaced, _adding
    cdef set lead_symbols
    cdef place _patterns_used, _key_length, _entry
    cdef Pattern _pattern

    @cython.locals(clone=Index)
    cdef Index copy(self)
    cpdef bint add(self, object item, str text, u32 flags)
    @cython.locals(wildcard=bint)
    cpdef bint remove(self, object item, str text, u32 flags)
    cpdef list items_under(self, str text)
    cdef bint _add_wildcard(self, object item, str text) except -1
    cdef place _look_up_wildcard(self, object item, str text) except -2
    cdef inline bint may_start(self, u32 code) noexcept nogil
    cdef place next_start(self, u32[::1] codes, place at, place stop) noexcept nogil
    cdef void _note_start(self, u32 code) noexcept
    @cython.locals(hashed=u64)
    cdef void _note_first_word(self) noexcept
    cdef place _look_up(self, object item, str text, u32 flags) except -2
    cdef void _edit_keys(self, u32 flags)
    cdef inline bint is_splittable(self, u32 code) noexcept nogil
    @cython.locals(code=u32, head=place)
    cdef void _add_splits(self) noexcept
    cdef bint _spelling_key(self)
    cdef void _load_readings(self)
    cdef void _edit_sound_keys(self, u32 flags, place pattern)
    cdef void _edit_sound_key(self, place pattern)
    cdef str _initials(self)
    @cython.locals(plain=bint, at=place)
    cdef place _edit_literal_key(self, u32 flags)
    cdef u64 _literal_key(self) noexcept
    cdef place _store_pattern(self, u32 flags)
    cdef void _edit_key(self, u64 root, place pattern)
    cdef u64 _path(self, u64 root) noexcept
