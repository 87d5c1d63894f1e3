"""The few operations that C does with one instruction. primitives.pxd has them in C."""

from detection.engine.constants import BUCKET, SECOND
from lexicon.text.cells import CODE

_WORD = (1 << 64) - 1


def scramble(number: int) -> int:
    """Spread a number's bits towards the top of 64."""
    return number * 0x9E3779B97F4A7C15 & _WORD


def extend(path: int, symbol: int) -> int:
    """Return the hash of a path that is one symbol longer."""
    return scramble(scramble(path ^ path >> 29) + symbol)


def symbol_at(symbols: list[int], start: int, nth: int, reread: int) -> int:
    """Return the symbol `nth` after `start`, in its second reading if `reread` is `nth` + 1."""
    return symbols[start + nth] >> SECOND * (reread == nth + 1) & CODE


def low_half(number: int) -> int:
    return number & 0xFFFFFFFF


def bit_if(condition: int, at: int) -> int:
    return condition << at


def bits_having(numbers: list[int], start: int, count: int, mask: int) -> int:
    """Return a bit for each of up to 64 numbers that shares a bit with `mask`."""
    return sum(1 << at for at in range(count) if numbers[start + at] & mask)


def value_in_bucket(slots: list[int], bucket: int, tag: int) -> int:
    """Return the low ten bits of the slot whose other bits are `tag`, or 0."""
    for slot in slots[bucket : bucket + BUCKET]:
        if slot ^ tag < 1024:
            return slot ^ tag
    return 0


def lowest_bit(bits: int) -> int:
    return (bits & -bits).bit_length() - 1


def prefetch32(numbers: object, at: int) -> None:
    """Start loading memory that will be needed soon."""


prefetch64 = prefetch_float = prefetch_slot = prefetch_item = prefetch32


def storage_of(text: str) -> str:
    return text


def width_of(text: str) -> int:
    return 4


def code_at(width: int, storage: str, at: int) -> int:
    return ord(storage[at])


def release_gil() -> object:
    """Let other threads run until `regain_gil`."""
    return None


def regain_gil(state: object) -> None:
    pass
