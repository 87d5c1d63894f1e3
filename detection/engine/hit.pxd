cimport cython

@cython.final
cdef class Hit:
    cdef readonly object listed
    cdef readonly Py_ssize_t start, end
    cdef readonly str via
