"""Recall on real copies: pairs that their maintainers later merged into one.

The pairs were mined from project histories without clonefind, then read and chosen by a model.
"""

import csv
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path

from .reports import ask, print_table, regions
from .setup import HOST, PROJECT, STORE, peer_command, scratch

PAIRS = PROJECT / "benches" / "merged-copies.tsv"
GIT_SECONDS = 120
# A pair counts as found if two regions of one group each cover this much of one side.
COVERAGE = 0.5


@dataclass(frozen=True)
class Region:
    path: Path
    first: int
    last: int


@dataclass(frozen=True)
class Pair:
    """The files and lines are those of the parent of `commit`, which did the merging."""

    repository: str
    commit: str
    language: str
    folder: Path
    # From each file's path in the repository to its place in `folder`.
    files: dict[str, Path]
    sides: list[Region]


Group = list[Region]


def read_pairs() -> Iterator[Pair]:
    rows = csv.DictReader(PAIRS.read_text().splitlines(), delimiter="\t")
    for number, row in enumerate(rows, 1):
        folder = STORE / "merged" / f"{number:02}"
        files: dict[str, Path] = {}
        sides = []
        for side in "ab":
            path = row[f"path_{side}"]
            # Two copies in one file share it, or all of that file would match itself.
            file = files.setdefault(path, folder / side / Path(path).name)
            sides.append(Region(file, *map(int, row[f"lines_{side}"].split("-"))))
        yield Pair(row["repo"], row["commit"], row["language"], folder, files, sides)


def download(pair: Pair) -> None:
    """A partial fetch, so that git transfers no contents but those of the pair's files."""
    pair.folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=STORE) as name:

        def git(*arguments: str) -> bytes:
            return subprocess.run(
                ["git", *arguments],
                cwd=name,
                # GitHub asks for a password when a repository is gone.
                env={**os.environ, "GIT_TERMINAL_PROMPT": "0"},
                capture_output=True,
                check=True,
                timeout=GIT_SECONDS,
            ).stdout

        git("init", "-q")
        git("remote", "add", "origin", f"{HOST}/{pair.repository}")
        git("fetch", "-q", "--depth=2", "--filter=blob:none", "origin", pair.commit)
        for path, file in pair.files.items():
            code = git("cat-file", "blob", f"{pair.commit}^:{path}")
            # A file appears whole or not at all, as the next run trusts whatever is there.
            written = Path(name, "written")
            written.write_bytes(code)
            file.parent.mkdir(parents=True, exist_ok=True)
            written.replace(file)


def get_files(pair: Pair) -> bool:
    """Downloads on first use. False, with a warning, if the files cannot be had."""
    if all(file.is_file() for file in pair.files.values()):
        return True
    try:
        download(pair)
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as error:
        reason = (error.stderr or b"").decode(errors="replace").strip() or error
        print(f"cannot get {pair.repository} at {pair.commit}: {reason}", file=sys.stderr)
        return False
    return True


def own_groups(folder: Path, *flags: str) -> list[Group]:
    # The store may lie inside a repository, whose config and ignore files must not count.
    report = ask(folder, "--no-cache", "--no-config", "--no-ignore", *flags)
    root = Path(report["root"]).resolve()
    return [
        [Region(root / r["path"], r["start"]["line"], r["end"]["line"]) for r in regions(group)]
        for group in report["groups"]
    ]


def peer_groups(folder: Path, *flags: str) -> list[Group]:
    """The peer reports pairs, and each is taken as a group of two."""
    with scratch() as name:
        command = [*peer_command(folder), "--ignore-literals", "--absolute", *flags]
        subprocess.run(
            [*command, "-r", "json", "-o", name], cwd=name, check=True, stdout=subprocess.DEVNULL
        )
        report = json.loads(Path(name, "jscpd-report.json").read_bytes())
    return [
        [
            Region(Path(r["name"]).resolve(), r["start"], r["end"])
            for r in (clone["firstFile"], clone["secondFile"])
        ]
        for clone in report["duplicates"]
    ]


def covers(region: Region, side: Region) -> bool:
    if region.path != side.path.resolve():
        return False
    lines = side.path.read_bytes().split(b"\n")
    filled = [number for number in range(side.first, side.last + 1) if lines[number - 1].strip()]
    return sum(region.first <= number <= region.last for number in filled) >= COVERAGE * len(filled)


def is_found(pair: Pair, groups: list[Group]) -> bool:
    return any(
        all(map(covers, two, pair.sides)) for group in groups for two in permutations(group, 2)
    )


def outcomes(pair: Pair) -> list[bool]:
    scans = [
        own_groups(pair.folder),
        own_groups(pair.folder, "--max-gap", "30"),
        peer_groups(pair.folder),
        peer_groups(pair.folder, "--max-gap-lines", "3", "--similarity"),
    ]
    return [is_found(pair, groups) for groups in scans]


def run() -> None:
    listed = list(read_pairs())
    results = [(pair.language, outcomes(pair)) for pair in listed if get_files(pair)]
    if not results:
        sys.exit(f"could get none of the {len(listed)} pairs; this needs git and access to {HOST}")

    def row(label: str, found: list[list[bool]]) -> list[object]:
        return [label, len(found), *map(sum, zip(*found, strict=True))]

    rows = [
        row(name, [found for language, found in results if language == name])
        for name in sorted({language for language, _ in results})
    ]
    print_table(
        "Copies that maintainers merged (model-labelled)",
        ["Language", "Pairs", "clonefind", "`--max-gap 30`", "jscpd", "jscpd, gaps and similarity"],
        [*rows, row("All", [found for _, found in results])],
    )
    print(
        f"\nPairs left out for want of their files: {len(listed) - len(results)} of {len(listed)}."
    )
