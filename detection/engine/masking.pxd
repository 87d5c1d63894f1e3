cimport cython

cpdef check_mask(object char)
@cython.locals(start=Py_ssize_t, end=Py_ssize_t, done=Py_ssize_t)
cpdef mask_spans(text, spans, object char=*, replacement=*, replacements=*)
cpdef dict entry_replacements(list hits)
