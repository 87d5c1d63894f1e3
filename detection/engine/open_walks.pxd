cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.fillers cimport Fillers
from detection.engine.han cimport Han
from detection.engine.index cimport Index
from detection.engine.primitives cimport *
from detection.engine.readings cimport Readings
from detection.engine.text cimport Text

cdef u32 _BY_SOUND, _RESPELLED, _NOT_ONLY_SPACED, _FAR_FILLER, _JOINED, _PHRASE
cdef place _MOST_STATES, _BREAK_REACH

@cython.final
cdef class OpenWalks:
    cdef Index _index
    cdef Text _text
    cdef Fillers _fillers
    cdef place _token
    cdef bint _mid_word_too
    cdef list _waiting
    cdef set _seen

    @cython.locals(at=place)
    cdef place first_open(self, place start, place stop) except -1
    @cython.locals(cell=u32, before=u32, mid_word=bint, may_be_symbol=bint, by_sound=bint)
    cdef bint _begin(self, place at) except -1
    @cython.locals(last=place, path=u64, taken=u32, is_open=bint)
    cdef bint _go_on(self) except -1
    @cython.locals(state=tuple)
    cdef void _push(self, place last, u64 path, u32 taken)
    @cython.locals(path=u64)
    cdef bint _read_symbols(self, place at) noexcept
    @cython.locals(cell=u32, han=Han, split=place, whole=u32, third=u32)
    cdef bint _read_written(self, place at, u64 path, u32 taken) except -1
    cdef bint _may_follow(self, u32 whole, u64 path, u32 taken) noexcept
    @cython.locals(character=u32)
    cdef void _take_written(self, u32 cell, place last, u64 path, u32 taken)
    @cython.locals(node=u64, is_entry=bint, following=place, may_grow=bint, right=place)
    cdef bint _step_written(self, place last, u64 path, u32 taken) except -1
    @cython.locals(output=place, pattern=place, last=place, ending=u32, before=u32)
    cdef bint _may_grow(self, u64 node, u64 path, u32 taken) noexcept
    @cython.locals(first=u32, second=u32, plain=u32, shows=bint)
    cdef u32 _far_filler(self, place left) noexcept
    @cython.locals(readings=Readings, sounds=u32, spelled=place)
    cdef bint _read_sound(self, place at, u64 path) except -1
    cdef void _take_sound(self, u32 sound, place last, u64 path)
    @cython.locals(node=u64, at=place)
    cdef bint _step_sound(self, place last, u64 path) except -1
    @cython.locals(cell=u32, code=u32, letters=u32)
    cdef u32 _letters_for(self, place at) noexcept
    @cython.locals(letter=u32, longer=u64, phrase=u32)
    cdef void _take_letters(self, u32 letters, place last, u64 prefix, u32 taken)
    @cython.locals(at=place, beyond=place, fitting=u32, letters=u32)
    cdef bint _step_respelled(self, place last, u64 prefix, u32 taken) except -1

cdef bint _may_start_word(u32 cell) noexcept
