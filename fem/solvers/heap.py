"""Spares a batch the cost of fresh pages from the system, which is a quarter of its time."""

from functools import cache

LARGE_BLOCK = 30_000_000
"""Bytes."""


@cache
def keep_freed_arrays() -> None:
    """Once glibc has freed a large block, it keeps up to twice as much freed memory for the next arrays."""
    bytes(LARGE_BLOCK)
