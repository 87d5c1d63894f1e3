cimport cython
from detection.engine.hit cimport Hit

@cython.final
cdef class Ruling:
    cdef readonly object word, word_id, list_id, category, rank, description, via, action, grade

@cython.final
cdef class JudgedHit:
    cdef readonly Py_ssize_t start, end
    cdef readonly Ruling ruling

@cython.final
cdef class Verdict:
    cdef public object page, settled, masked_settled
    cdef readonly object text, rules, revision, action, reason, rank, categories, cancelled
    cdef readonly object replacements, score, score_effect
    cdef object _scored
    cdef readonly list hits

    cpdef conclude(self, list hits, replacements)

cdef Py_ssize_t _HITS_PER_TURN

cdef yield_gil_at(Py_ssize_t index)
@cython.locals(verdict=Verdict, hits=list)
cpdef Verdict text_check(text, rules, lexicon=*, bint explain=*, extra_finding=*)
@cython.locals(hit=JudgedHit, index=Py_ssize_t)
cpdef list hit_labels(list hits)
cdef _score(Verdict verdict, scorer, text, list hits, shown)
cdef _apply_score(Verdict verdict, action)
@cython.locals(hits=list)
cdef list _hits_in(text, rules, lexicon, list cancelled)
@cython.locals(hits=list)
cdef list _hits_in_html(Verdict verdict, lexicon, bint explain)
@cython.locals(hit=Hit, index=Py_ssize_t)
cdef _judge_hits(list hits, rules, lexicon)
cdef Ruling _rule_on(Hit hit, rules, lexicon)
