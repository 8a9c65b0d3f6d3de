"""Loops over long vectors, many entries at a time."""


def sections(n: int, length: int = 65536) -> list[slice]:
    """Cut 0 .. n into pieces, for loops whose temporaries then stay in the processor's cache."""
    return [slice(i, i + length) for i in range(0, n, length)]
