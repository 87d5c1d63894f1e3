"""The few operations that C does with one instruction. primitives.pxd is the compiled twin."""

_WORD = (1 << 64) - 1


def scramble(number: int) -> int:
    """Spread a number's bits towards the top of 64."""
    return number * 0x9E3779B97F4A7C15 & _WORD


def extend(path: int, symbol: int) -> int:
    """Return the hash of a path that is one symbol longer."""
    return scramble(scramble(path ^ path >> 29) + symbol)


def low_half(number: int) -> int:
    return number & 0xFFFFFFFF


def bit_if(condition: int, at: int) -> int:
    return condition << at


def bits_having(numbers: list[int], start: int, count: int, mask: int) -> int:
    """Return a bit for each of up to 64 numbers that shares a bit with `mask`."""
    return sum(1 << at for at in range(count) if numbers[start + at] & mask)


def lowest_bit(bits: int) -> int:
    return (bits & -bits).bit_length() - 1


def prefetch32(numbers: object, at: int) -> None:
    """Start loading memory that will be needed soon."""


prefetch64 = prefetch_slot = prefetch_item = prefetch32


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
