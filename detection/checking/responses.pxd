cimport cython
from detection.checking.verdicts cimport JudgedHit, Verdict, yield_gil_at

@cython.locals(hits=list)
cpdef dict verdict_as_dict(Verdict verdict, id=*, select=*, highlight=*, utf16=*, hidden=*, review_id=*)
@cython.locals(hit=JudgedHit, index=Py_ssize_t)
cdef void _list_and_count(list hits, text, list listed, dict counts)
cpdef dict hit_as_dict(JudgedHit hit, text)
