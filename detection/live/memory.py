"""Tunes the garbage collector and the allocator for a million long-lived objects."""

import ctypes
import gc
from contextlib import suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def freeze_gc_objects() -> None:
    """Exclude the present objects from garbage collection.

    A full collection over a million entries would stall every request for half a second.
    Entries hold no cycles, so they are still freed with their matcher.
    """
    gc.collect()
    gc.freeze()


def limit_memory_kept() -> None:
    """Limit glibc's heaps. Each thread would get one, and keep the blocks of its longest text."""
    with suppress(AttributeError, OSError, TypeError):
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, 1 << 20)
        mallopt(_M_TRIM_THRESHOLD, 2 << 20)
        mallopt(_M_ARENA_MAX, 2)


def return_free_memory() -> None:
    """Ask glibc to release the pages of a replaced matcher or a long text, which it keeps."""
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
