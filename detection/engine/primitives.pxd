from cell_bits cimport CODE
from engine_bits cimport SECOND

ctypedef unsigned int u32
ctypedef unsigned long long u64
ctypedef Py_ssize_t place

cdef extern from "Python.h":
    """
    #if defined(__SSE2__)
    #include <emmintrin.h>
    static inline __m128i wordguard_four_lacking(const unsigned int *numbers, unsigned int mask) {
        __m128i four = _mm_loadu_si128((const __m128i *)numbers);
        return _mm_cmpeq_epi32(_mm_and_si128(four, _mm_set1_epi32(mask)), _mm_setzero_si128());
    }
    static inline __m128i wordguard_eight_lacking(const unsigned int *numbers, unsigned int mask) {
        return _mm_packs_epi32(wordguard_four_lacking(numbers, mask), wordguard_four_lacking(numbers + 4, mask));
    }
    #endif
    static inline unsigned long long wordguard_bits_having(
        const unsigned int *numbers, Py_ssize_t count, unsigned int mask
    ) {
        unsigned long long bits = 0;
        Py_ssize_t at = 0;
    #if defined(__SSE2__)
        for (; at + 16 <= count; at += 16) {
            __m128i none = _mm_packs_epi16(
                wordguard_eight_lacking(numbers + at, mask), wordguard_eight_lacking(numbers + at + 8, mask)
            );
            bits |= (unsigned long long)(0xFFFF ^ _mm_movemask_epi8(none)) << at;
        }
        for (; at + 4 <= count; at += 4) {
            __m128i none = wordguard_four_lacking(numbers + at, mask);
            bits |= (unsigned long long)(15 ^ _mm_movemask_ps(_mm_castsi128_ps(none))) << at;
        }
    #endif
        for (; at < count; at++) bits |= (unsigned long long)((numbers[at] & mask) != 0) << at;
        return bits;
    }
    #define wordguard_view_having(numbers, start, count, mask) wordguard_bits_having((unsigned int *)(numbers).data + (start), count, mask)
    static inline unsigned int wordguard_value_in_bucket(const unsigned int *slots, unsigned int tag) {
    #if defined(__SSE2__)
        __m128i tags = _mm_set1_epi32(tag), zero = _mm_setzero_si128();
        __m128i low = _mm_xor_si128(_mm_loadu_si128((const __m128i *)slots), tags);
        __m128i high = _mm_xor_si128(_mm_loadu_si128((const __m128i *)slots + 1), tags);
        low = _mm_and_si128(low, _mm_cmpeq_epi32(_mm_srli_epi32(low, 10), zero));
        high = _mm_and_si128(high, _mm_cmpeq_epi32(_mm_srli_epi32(high, 10), zero));
        low = _mm_or_si128(low, high);
        low = _mm_or_si128(low, _mm_srli_si128(low, 8));
        return _mm_cvtsi128_si32(_mm_or_si128(low, _mm_srli_si128(low, 4)));
    #else
        unsigned int value = 0;
        for (int at = 0; at < 8; at++) value |= (slots[at] ^ tag) < 1024 ? slots[at] ^ tag : 0;
        return value;
    #endif
    }
    #define wordguard_view_value(slots, bucket, tag) wordguard_value_in_bucket((unsigned int *)(slots).data + (bucket), tag)
    #if defined(__GNUC__)
    #define wordguard_fetch(address) __builtin_prefetch(address)
    #define wordguard_lowest_bit(bits) __builtin_ctzll(bits)
    #else
    #define wordguard_fetch(address)
    static int wordguard_lowest_bit(unsigned long long bits) {
        int at = 0;
        while (!(bits >> at & 1)) at++;
        return at;
    }
    #endif
    #define wordguard_prefetch(numbers, at) wordguard_fetch((numbers).data + (numbers).strides[0] * (at))
    #define wordguard_prefetch_slot(items, at) wordguard_fetch(((PyListObject *)(items))->ob_item + (at))
    #define wordguard_prefetch_item(items, at) wordguard_fetch(PyList_GET_ITEM(items, at))
    """
    ctypedef struct PyThreadState
    u64 bits_having "wordguard_view_having" (u32[::1] numbers, place start, place count, u32 mask) noexcept nogil
    u32 value_in_bucket "wordguard_view_value" (u32[::1] slots, place bucket, u32 tag) noexcept nogil
    place lowest_bit "wordguard_lowest_bit" (u64 bits) noexcept nogil
    void prefetch32 "wordguard_prefetch" (u32[::1] numbers, place at) noexcept nogil
    void prefetch64 "wordguard_prefetch" (u64[::1] numbers, place at) noexcept nogil
    void prefetch_float "wordguard_prefetch" (float[::1] numbers, place at) noexcept nogil
    void prefetch_slot "wordguard_prefetch_slot" (list items, place at) noexcept
    void prefetch_item "wordguard_prefetch_item" (list items, place at) noexcept
    void* storage_of "PyUnicode_DATA" (object text) noexcept
    int width_of "PyUnicode_KIND" (object text) noexcept
    u32 code_at "PyUnicode_READ" (int width, void* storage, place at) noexcept nogil
    PyThreadState* release_gil "PyEval_SaveThread" () noexcept nogil
    void regain_gil "PyEval_RestoreThread" (PyThreadState* state) noexcept nogil

cdef inline u64 scramble(u64 number) noexcept nogil:
    return number * 0x9E3779B97F4A7C15ULL

cdef inline u64 extend(u64 path, u64 symbol) noexcept nogil:
    return scramble(scramble(path ^ path >> 29) + symbol)

cdef inline u64 bit_if(u64 condition, place at) noexcept nogil:
    return condition << at

cdef inline u64 symbol_at(u32[::1] symbols, place start, place nth, place reread) noexcept nogil:
    return symbols[start + nth] >> SECOND * (reread == nth + 1) & CODE

cdef inline u32 low_half(u64 number) noexcept nogil:
    return <u32>number
