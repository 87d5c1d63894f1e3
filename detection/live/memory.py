"""Living with a million long-lived objects."""

import ctypes
import gc
from contextlib import suppress


def hide_from_collector() -> None:
    """A full collection over a million entries would stall every request for half a second.

    Entries hold no cycles, so they are still freed with their matcher.
    """
    gc.collect()
    gc.freeze()


def return_free_memory() -> None:
    """glibc keeps the pages of a replaced matcher unless it is asked for them."""
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
