cimport cython
from engine_bits cimport *
from detection.engine.found cimport Found
from detection.engine.frontier cimport Frontier
from detection.engine.hit cimport Hit
from detection.engine.index cimport Index
from detection.engine.literal cimport LiteralScan
from detection.engine.machine cimport MachineText
from detection.engine.primitives cimport *
from detection.engine.sound cimport SoundScan
from detection.engine.spelling cimport SpellingScan
from detection.engine.stretch cimport is_alphanumeric
from detection.engine.text cimport Text
from detection.engine.wildcards cimport WildcardScan

cdef place _HITS_PER_TURN

@cython.final
cdef class Scanner:
    cdef Text text
    cdef Found found
    cdef LiteralScan _literal
    cdef SpellingScan _spelling
    cdef SoundScan _sound
    cdef WildcardScan _wildcards
    cdef MachineText _machine

    @cython.locals(without_gil=bint)
    cdef void scan(self, Index index, object text, place length, bint inside_words, Frontier frontier)
    cdef void _attach(self, Index index, bint inside_words)
    cdef bint _run_passes(self, Index index) noexcept nogil
    @cython.locals(kept=place, at=place, judged=u64, span=u64, source=u32, by_chance=bint, is_dropped=bint, start=place, end=place)
    cdef void _drop_chance_hits(self, object text, list items)
    cdef place final_until(self) noexcept
    @cython.locals(losers_by_key=dict, losers=set, kept=place, first=place, stop=place, turn=place, rivals=place, at=place, span=u64, key=u64)
    cdef void thin(self, object text, list items, object choose)
    @cython.locals(span=u64)
    cdef set _losers(self, place first, place stop, list items, object choose)
    @cython.locals(hit=Hit, via=tuple)
    cdef void collect(self, list items, list hits, list deferred_hits)

cdef bint _is_rival(u32 source, list items)
@cython.locals(at=place, code=u32)
cdef u64 _with_letters(u64 key, object text, place start, place end)
cdef bint _is_kana(u32 code) noexcept
cdef bint _is_kana_accident(object text, place start, place end, object item)
cdef bint _counts_in_machine_text(object passage, object item)
cdef bint _always_counts(object item)
@cython.locals(earlier=Hit, hit=Hit)
cdef void _order_by_word(list hits)
