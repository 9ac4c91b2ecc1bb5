"""Goes from the lists of cases to the two files of weights.

It needs numpy. Only the projects that are meant for fitting are read.
"""

import csv
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from . import history, renames, replay, setup, slips, twins
from .merged import get_files
from .regression import Example, Table
from .reports import Json, print_table
from .replay import ALL_CANDIDATES


def twin_example(project: str, twin: Json, is_right: bool) -> Example:
    return Example(project, frozenset(twin["evidence"]), is_right)
