"""The rows of the published examples, computed once for all the tests that read them."""

from functools import cache


@cache
def rows_of(example):
    return example().rows


def pins_of(example):
    """The pinned values, in the order of their rows."""
    return [row.pin.value for row in rows_of(example) if row.pin]
