cimport cython

# A long text gives many thousands of hits, and tracking them would double their cost.
@cython.no_gc
@cython.final
cdef class Hit:
    cdef readonly object listed
    cdef readonly Py_ssize_t start, end
    cdef readonly str via
