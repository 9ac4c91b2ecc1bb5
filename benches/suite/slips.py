"""Mines history for slips: small fixes that put one name or string in place of another.

No one reads these. Where a suspect stands on such a token and expects what the fix wrote, history has
said that it was right.
"""

import csv
import json
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

from . import history, replay, setup
from .reports import Json

PROJECTS = setup.PROJECT / "benches" / "suspect-projects.tsv"
EXTENSIONS = tuple(f".{extension}" for extension in [*history.EXTENSIONS.split(), "cs"])
FIX_WORDS = "fix|typo|paste|wrong|correct|bug|mistake"
MOST_FILES = 2
MOST_HUNKS = 3


def heads(half: str) -> dict[str, str]:
    rows = csv.DictReader(PROJECTS.read_text().splitlines(), delimiter="\t")
    return {row["repo"]: row["head"] for row in rows if row["half"] == half}


def git(repository: str, *arguments: str, text: str = "") -> str:
    folder = history.folder_of(repository)
    return os.fsdecode(
        subprocess.check_output(["git", *arguments], cwd=folder, input=text.encode())
    )


def small_fixes(repository: str, head: str) -> Iterator[str]:
    flags = ["--no-merges", "--raw", "--no-renames", "-i", "-E", f"--grep={FIX_WORDS}"]
    for entry in git(repository, "log", *flags, "--format=%x00%H", head).split("\0")[1:]:
        commit, *files = entry.strip().replace("\n\n", "\n").split("\n")
        if len(files) <= MOST_FILES and any(file.endswith(EXTENSIONS) for file in files):
            yield commit


def slips_in(commit: history.Commit) -> Iterator[Json]:
    hunks = [(path, hunk) for path, all in commit.files.items() for hunk in all]
    for path, hunk in hunks if len(hunks) <= MOST_HUNKS else []:
        if len(hunk.removed) != len(hunk.added) or not path.endswith(EXTENSIONS):
            continue
        for line, pair in enumerate(zip(hunk.removed, hunk.added, strict=True), hunk.old_line):
            old, new = map(history.tokens, pair)
            swaps = {(a, b) for a, b in zip(old, new, strict=False) if a != b}
            if len(old) == len(new) and len(swaps) == 1:
                wrong, right = swaps.pop()
                if all(word.isidentifier() or word[0] in "\"'" for word in (wrong, right)):
                    yield {"commit": commit.id, "path": path, "line": line, "swap": [wrong, right]}


def mined(repository: str, head: str) -> tuple[Path, list[Json]]:
    """The slips, and a folder that has each one's file from before the fix, as `COMMIT/NAME`."""
    folder = setup.STORE / "slips" / head
    listing = folder / "slips.json"
    if not listing.exists():
        commits = "".join(f"{commit}\n" for commit in small_fixes(repository, head))
        flags = ["--stdin", "-r", "-p", "-U0", "--diff-filter=M", "--format=commit %H %P"]
        log = git(repository, "diff-tree", *flags, text=commits)
        slips = [slip for commit in history.parsed(log) for slip in slips_in(commit)]
        folder.mkdir(parents=True, exist_ok=True)
        for commit, path in {(slip["commit"], slip["path"]) for slip in slips}:
            (folder / commit).mkdir(exist_ok=True)
            code = git(repository, "cat-file", "blob", f"{commit}^:{path}")
            (folder / commit / Path(path).name).write_bytes(os.fsencode(code))
        listing.write_text(json.dumps(slips))
    return folder, list(json.loads(listing.read_text()))


def tree(repository: str) -> Path:
    """The source files of a project's pinned head."""
    head = (heads("fit") | heads("count"))[repository]
    folder = setup.STORE / "trees" / repository.replace("/", "+")
    if not folder.is_dir():
        unfinished = folder.with_name(f"{folder.name}.{os.getpid()}")
        unfinished.mkdir(parents=True)
        history.check_out(repository, head, unfinished)
        unfinished.rename(folder)
    return folder


def by_place(folder: Path, arguments: list[str], environment: dict[str, str]) -> list[Json]:
    """A scan's suspects. Where all candidates are listed, a token may be one in several `ways`."""
    places: dict[tuple[str, int, int], Json] = {}
    for one in replay.report(folder, ["--no-cache", *arguments], environment).get("suspects", []):
        path, start = one["region"]["path"], one["region"]["start"]
        new = {"path": path, "line": start["line"], "found": one["found"], "ways": []}
        new |= {key: one.get(key) for key in ("expected", "confidence", "score")}
        place = places.setdefault((path, start["line"], start["column"]), new)
        place["ways"].append([one["expected"], " ".join(one["evidence"])])
    return list(places.values())


def in_tree(repository: str, environment: dict[str, str]) -> list[Json]:
    return by_place(tree(repository), [], environment)


def confirmed(repository: str, environment: dict[str, str]) -> list[Json]:
    """The suspects that stand on a mined slip, and expect what its fix wrote."""
    folder, slips = mined(repository, heads("fit")[repository])
    fixes = {(f"{s['commit']}/{Path(s['path']).name}", s["line"], *s["swap"]): s for s in slips}
    found, seen = [], set()
    # Versions of one file would be each other's copies.
    for one in by_place(folder, ["--min-len", "100000"], environment):
        place = (one["path"], one["line"], one["found"])
        ways = [way for way in one["ways"] if (*place, way[0]) in fixes]
        # A fix that was ported to a branch counts once.
        if ways and (key := (Path(one["path"]).name, one["found"], ways[0][0])) not in seen:
            seen.add(key)
            found.append(one | {"ways": ways})
    return found
