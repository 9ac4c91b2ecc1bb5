"""Recall of suspects on real forgotten renames: pastes that a later commit had to correct.

The cases were mined from project histories without clonefind, then read and chosen by a model.
They are split by repository: the `fit` half is for tuning, and the `count` half only for counting.
"""

import csv
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import replay
from .merged import Pair, get_files
from .reports import print_table
from .setup import HOST, PROJECT, STORE

CASES = PROJECT / "benches" / "forgotten-renames.tsv"
HALVES = ("fit", "count")
KINDS = ("once", "twice", "never", "literal")


@dataclass(frozen=True)
class Case:
    """`file` and `line` are those of the parent of the fix."""

    pair: Pair
    file: Path
    line: int
    wrong: str
    has_source: bool
    kind: str
    half: str


def read_cases() -> Iterator[Case]:
    # The quotes of a forgotten string are part of its token.
    rows = csv.DictReader(CASES.read_text().splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE)
    for row in rows:
        folder = STORE / "renames" / row["fix_commit"]
        file = folder / "paste" / Path(row["path"]).name
        files = {row["path"]: file}
        if other := row["source_lines"].rpartition(":")[0]:
            files[other] = folder / "source" / Path(other).name
        yield Case(
            Pair(row["repo"], row["fix_commit"], language="", folder=folder, files=files, sides=[]),
            file,
            int(row["bug_line"]),
            row["wrong"],
            row["source_lines"] != "-",
            row["kind"],
            row["half"],
        )


def is_found(case: Case) -> bool:
    # The store may lie inside a repository, whose ignore files must not count.
    return any(
        one["region"]["path"].endswith(f"paste/{case.file.name}")
        and (one["region"]["start"]["line"], one["found"]) == (case.line, case.wrong)
        for one in replay.report(case.pair.folder, ["--no-cache", "--no-ignore"]).get(
            "suspects", []
        )
    )


def run() -> None:
    listed = list(read_cases())
    results = [(case, is_found(case)) for case in listed if get_files(case.pair)]
    if not results:
        sys.exit(f"could get none of the {len(listed)} cases; this needs git and access to {HOST}")

    def counts(halves: tuple[str, ...], kinds: tuple[str, ...]) -> list[int]:
        chosen = [(c, found) for c, found in results if c.half in halves and c.kind in kinds]
        every = [found for _, found in chosen]
        sourced = [found for case, found in chosen if case.has_source]
        return [len(every), sum(every), len(sourced), sum(sourced)]

    def rows() -> Iterator[list[object]]:
        for half in HALVES:
            for kind in KINDS:
                yield [half, kind, *counts((half,), (kind,))]
            yield [half, "**All**", *counts((half,), KINDS)]
        yield ["**All**", "**All**", *counts(HALVES, KINDS)]

    print_table(
        "Forgotten renames (model-labelled)",
        ["Half", "Kind", "Cases", "Found", "With a source block", "Found of those"],
        rows(),
    )
    print(
        f"\nCases left out for want of their files: {len(listed) - len(results)} of {len(listed)}."
    )
