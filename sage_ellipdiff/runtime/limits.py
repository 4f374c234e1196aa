"""The limit on the size of linear systems."""

from __future__ import annotations

from numbers import Integral

GIB = 2**30
_limit = 4 * GIB


def memory_limit(size: int | None = None) -> int:
    r"""
    Return the number of bytes that one linear system may take, after setting it to ``size`` if that is given.

    A solver whose system would be larger raises a :class:`MemoryError` before it builds anything.
    The default is 4 GiB.

    EXAMPLES::

        sage: from sage_ellipdiff import examples, memory_limit
        sage: default = memory_limit(); default / 2^30
        4
        sage: memory_limit(1000)
        1000
        sage: examples.lame(3).hyperexponential_solutions()
        Traceback (most recent call last):
        ...
        MemoryError: a linear system of ... equations in ... unknowns needs about ... GiB, ...
        sage: _ = memory_limit(default)
    """
    global _limit
    if size is not None:
        if not isinstance(size, Integral) or size <= 0:
            raise ValueError(f"the memory limit must be a positive integer, in bytes, not {size!r}")
        _limit = int(size)
    return _limit


def require_memory(rows: int, columns: int, bytes_per_entry: int) -> None:
    """Refuse a matrix that is over the limit."""
    size = rows * columns * bytes_per_entry
    if size > _limit:
        raise MemoryError(
            f"a linear system of {rows} equations in {columns} unknowns needs about {size / GIB:.3g} GiB, "
            f"over the limit of {_limit / GIB:.3g} GiB; raise it with sage_ellipdiff.memory_limit(bytes)"
        )
