"""Functions that maintainers deleted in favour of one that already existed."""

import csv
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

from . import history
from .merged import Group, Region, covers, own_groups, peer_groups
from .reports import ask, print_table
from .setup import PROJECT, STORE

CASES = PROJECT / "benches" / "replaced-functions.tsv"
FIRST_FEW = 5
SHORTEST = 40
EXTENSIONS = {
    "c": "c h",
    "go": "go",
    "java": "java",
    "javascript": "js jsx mjs cjs ts tsx",
    "python": "py",
    "rust": "rs",
    "typescript": "js jsx mjs cjs ts tsx",
}


@dataclass(frozen=True)
class Case:
    """`folder` has the tree of the commit's parent."""

    half: str
    is_rewritten: bool
    folder: Path
    deleted: Region
    kept: Region


def cases(halves: list[str]) -> Iterator[Case]:
    for row in csv.DictReader(CASES.read_text().splitlines(), delimiter="\t"):
        if row["half"] not in halves:
            continue
        folder = STORE / "replaced" / row["commit"]
        if not folder.is_dir():
            folder.parent.mkdir(parents=True, exist_ok=True)
            work = Path(tempfile.mkdtemp(dir=folder.parent))
            extensions = EXTENSIONS[row["language"]].split()
            history.check_out(row["repo"], row["commit"] + "^", work, extensions)
            work.rename(folder)
        deleted, kept = (
            Region(folder / row[f"path_{s}"], int(row[f"first_{s}"]), int(row[f"last_{s}"]))
            for s in "ab"
        )
        yield Case(row["half"], row["kind"] == "rewritten", folder, deleted, kept)


def rank(case: Case) -> int:
    """From 1. Past the first ten, or if the deleted one is not read as a function, 11."""
    place = f"{case.deleted.path}:{case.deleted.first}"
    try:
        report = ask(case.folder, "--no-config", "--no-ignore", "--similar", place)
    except SystemExit:
        return 11
    for number, one in enumerate(report["similar"], 1):
        region = one["region"]
        path = Path(report["root"], region["path"]).resolve()
        if covers(Region(path, region["start"]["line"], region["end"]["line"]), case.kept):
            return number
    return 11


def similar(halves: list[str]) -> None:
    def row(half: str, is_rewritten: bool) -> list[object]:
        ranks = [rank(case) for case in cases([half]) if case.is_rewritten == is_rewritten]
        label = f"{half}: {'rewritten' if is_rewritten else 'pasted or edited'}"
        return [label, len(ranks), ranks.count(1), sum(one <= FIRST_FEW for one in ranks)]

    rows = (row(half, is_rewritten) for half in halves for is_rewritten in (False, True))
    print_table("Where --similar puts the original", ["Cases", "All", "First", "In five"], rows)


def tokens_in(side: Region) -> int:
    rows = ask("tokens", side.path)["tokens"]
    return sum(side.first <= row["start"]["line"] <= side.last for row in rows)


def long_copies(half: str) -> list[Case]:
    copies = [case for case in cases([half]) if not case.is_rewritten]
    return [c for c in copies if min(tokens_in(c.deleted), tokens_in(c.kept)) >= SHORTEST]


def is_reported(case: Case, groups: list[Group]) -> bool:
    paths = {case.deleted.path.resolve(), case.kept.path.resolve()}
    near = ([region for region in group if region.path in paths] for group in groups)
    pairs = (pair for group in near for pair in permutations(group, 2))
    return any(covers(a, case.deleted) and covers(b, case.kept) for a, b in pairs)


def edited(halves: list[str]) -> None:
    """clonefind scans the whole tree. The peer judges pair by pair, and gets just the two files."""

    def by_peer(case: Case, flag: str) -> list[Group]:
        files = {str(case.deleted.path), str(case.kept.path)}
        return peer_groups(Path(files.pop()), *files, flag)

    def found(case: Case) -> list[bool]:
        own = own_groups(case.folder, "--max-gap", "30", "--no-suspects")
        scans = [own, by_peer(case, "--similarity"), by_peer(case, "--similarity=0.5")]
        return [is_reported(case, groups) for groups in scans]

    def row(half: str) -> list[object]:
        results = [found(case) for case in long_copies(half)]
        return [half, len(results), *map(sum, zip(*results, strict=True))]

    print_table(
        f"Pasted or edited functions of {SHORTEST} tokens or more that are reported",
        ["Cases", "All", "`--max-gap 30`", "jscpd `--similarity`", "At 0.5"],
        map(row, halves),
    )
