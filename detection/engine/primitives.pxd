ctypedef unsigned int u32
ctypedef unsigned long long u64
ctypedef Py_ssize_t place

cdef extern from "Python.h":
    """
    #if defined(__GNUC__)
    #define wordguard_prefetch(slots, at) __builtin_prefetch((unsigned long long *)(slots).data + (at))
    #else
    #define wordguard_prefetch(slots, at)
    #endif
    """
    ctypedef struct PyThreadState
    void prefetch "wordguard_prefetch" (u64[::1] slots, place at) noexcept nogil
    void* storage_of "PyUnicode_DATA" (object text) noexcept
    int width_of "PyUnicode_KIND" (object text) noexcept
    u32 code_at "PyUnicode_READ" (int width, void* storage, place at) noexcept nogil
    PyThreadState* release_gil "PyEval_SaveThread" () noexcept nogil
    void regain_gil "PyEval_RestoreThread" (PyThreadState* state) noexcept nogil

cdef inline u64 scramble(u64 number) noexcept nogil:
    return number * 0x9E3779B97F4A7C15ULL

cdef inline u64 extend(u64 path, u64 symbol) noexcept nogil:
    return scramble(scramble(path ^ path >> 29) + symbol)

cdef inline u32 low_half(u64 number) noexcept nogil:
    return <u32>number
