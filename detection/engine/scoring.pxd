cimport cython
from engine_bits cimport *
from libc.math cimport exp, sqrt
from detection.engine.dictionary cimport Dictionary
from detection.engine.features cimport Features
from detection.engine.primitives cimport *

cdef double _MARKED_SHARE, _NO_PASSAGE
cdef place _SLOT
cdef list _idle_readers

@cython.final
cdef class Model:
    cdef readonly object weights
    cdef readonly Dictionary barred
    cdef double bias, smoothing, penalty, _slope, _offset
    cdef float[::1] slots
    cdef place _mask

    cpdef double score(self, object text, list hits)
    cpdef double score_of(self, double margin)
    @cython.locals(reader=Reader, margin=double)
    cpdef double margin(self, object text, list hits)
    @cython.locals(reader=Reader)
    cpdef list marks(self, object text, list hits)
    cdef inline void prefetch(self, u32 key) noexcept
    @cython.locals(slot=place, wanted=float)
    cdef inline place slot_of(self, u32 key) noexcept

@cython.final
cdef class Reader:
    cdef Features _features
    cdef float[::1] _terms, _squares
    cdef u32[::1] _previous, _last_uses
    cdef place _capacity, best_piece, _best_start, _best_stop
    cdef double _best

    @cython.locals(best=double, margin=double)
    cdef double best_in_text(self, Model model, object text, list hits)
    cdef double best_in_piece(self, Model model, object text, list hits)
    @cython.locals(features=Features, mask=place, slot=place, at=place, found=place, key=u32)
    cdef void _look_up(self, Model model)
    cdef void _reserve(self, place capacity)
    @cython.locals(last_start=place, start=place, stop=place, margin=double)
    cdef void _try_passages(self, Model model, place length, place step, double penalty) noexcept
    @cython.locals(first=place, at=place, is_new=int, total=double, squares=double)
    cdef double _margin_of(self, Model model, place start, place stop) noexcept
    @cython.locals(features=Features, first=place, token=place, at=place, covered=place)
    cdef list strongest_spans(self)

cdef Reader _idle_reader()
cdef tuple _piece(object text, list hits, place start)
