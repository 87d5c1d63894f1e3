cimport cython
from cell_bits cimport *
from engine_bits cimport *
from detection.engine.accents cimport Accents
from detection.engine.primitives cimport *
from detection.engine.text cimport Text

@cython.final
cdef class Pattern:
    cdef Text text
    cdef Accents _accents
    cdef u32[::1] cells
    cdef place length, reals
    cdef u32 kinds

    @cython.locals(literal=bint)
    cdef void read(self, str entry, u32 flags)
    cdef void _read_symbols(self) noexcept
    cdef bint _is_required(self, place at, bint after_real) noexcept
    cdef void _append(self, u32 cell) noexcept
