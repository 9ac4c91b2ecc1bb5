"""REMARK: the module's docstring."""
from __future__ import annotations
import os

# REMARK: an apostrophe ' and a quote "
RAW = r'a \' # b' + "c"
BLOCK = """a " # b
c"""
MILLION = 1_000_000 // 2 + \
    .5j
label = f"a {{ # {inner + 1!r:>{width}} b"


class Shelf(Base):
    # REMARK
    r'''REMARK: the class's docstring.'''

    size: int = 3

    @property
    async def first(self, *rest, key=lambda row: row[0]) -> int:
        """REMARK"""
        match rest:
            case [1, 2]:
                pass
        if (found := self.rows): return found
        elif rest:
            return {1: 2}
        # REMARK


def last():
    return sentinel
