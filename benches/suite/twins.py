"""Fixes that missed a copy: how many are caught, and how good the patches are.

The cases were mined from project histories, where a later commit fixed the twin in the same way.
clonefind reads both states of each commit from git, so nothing is ever checked out.
"""

import csv
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from . import order, setup
from .reports import Json, print_table

CASES = setup.PROJECT / "benches" / "missed-twins.tsv"
FOLDER = setup.STORE / "twins"
NEAR_LINES = 3
# A deletion leaves no tokens of its own, so it is known by those that it brings together.
TOKENS_AROUND_DELETION = 3
STRING = r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"""
TOKEN = re.compile(rf"//[^\n]*|/\*.*?\*/|({STRING}|\w+|\S)", re.DOTALL)
# To Rust, an apostrophe more often starts a lifetime than a string.
RUST_TOKEN = re.compile(r"""//[^\n]*|/\*.*?\*/|("(?:\\.|[^"\\])*"|'\\?.'|\w+|\S)""", re.DOTALL)
PYTHON_TOKEN = re.compile(rf"#[^\n]*|({STRING}|\w+|\S)")
HUNK_HEADER = re.compile(r"^@@ -\S+ \+(\d+)(?:,(\d+))? @@", re.MULTILINE)


@dataclass(frozen=True)
class Case:
    """`path` and `line` are the twin's, as of `first_fix`."""

    number: int
    repository: str
    first_fix: str
    later_fix: str
    path: str
    line: int


@dataclass(frozen=True)
class Outcome:
    found: bool = False
    given: bool = False
    applies: bool = False
    equal: bool = False


def read_cases() -> list[Case]:
    rows = csv.DictReader(CASES.read_text().splitlines(), delimiter="\t")
    return [
        Case(n, r["repo"], r["first_fix"], r["later_fix"], r["twin_path"], int(r["twin_line"]))
        for n, r in enumerate(rows, 1)
    ]


def git(folder: Path, *arguments: str, index: Path | None = None, text: str = "") -> str:
    # GitHub asks for a password when a repository is gone.
    environment = {**os.environ, "GIT_TERMINAL_PROMPT": "0"}
    if index:
        environment["GIT_INDEX_FILE"] = str(index)
    # Bytes, because text mode would change the line ends of a patch.
    return subprocess.run(
        ["git", "-c", "core.quotePath=false", *arguments],
        cwd=folder,
        env=environment,
        input=text.encode(),
        capture_output=True,
        check=True,
    ).stdout.decode(errors="replace")


@cache
def clone(repository: str) -> Path | None:
    """Clones on first use. None, with a warning, if that fails."""
    try:
        return order.cloned(repository, FOLDER)
    except subprocess.CalledProcessError:
        print(f"cannot clone {repository}", file=sys.stderr)
        return None


def clone_with(repository: str, *commits: str) -> Path | None:
    if (folder := clone(repository)) is None:
        return None
    try:
        git(folder, "rev-list", "--no-walk", *commits, "--")
    except subprocess.CalledProcessError:
        print(f"{folder} lacks {' or '.join(commits)}; delete it to clone anew", file=sys.stderr)
        return None
    return folder


def twins_of(folder: Path, commit: str, token_cache: Path) -> list[Json]:
    """What the hook says of a commit against its first parent."""
    done = subprocess.run(
        [
            setup.clonefind(),
            "hook",
            "--format",
            "json",
            "--exit-zero",
            "--no-config",
            "--exclude",
            "vendor",
        ],
        cwd=folder,
        env={
            **os.environ,
            "CLONEFIND_CACHE_DIR": str(token_cache),
            "PRE_COMMIT_FROM_REF": git(folder, "rev-parse", f"{commit}^").strip(),
            "PRE_COMMIT_TO_REF": commit,
        },
        capture_output=True,
        check=False,
    )
    if done.returncode:
        sys.exit(f"clonefind failed on {commit} in {folder}: {done.stderr.decode()}")
    return list(json.loads(done.stdout).get("twins", []))


def distance(case: Case, twin: Json) -> int:
    region = twin["region"]
    return int(max(region["start"]["line"] - case.line, case.line - region["end"]["line"], 0))


def tokens(path: str, code: str) -> list[tuple[int, str]]:
    """Each token with its line. Whole files are split, as a hunk may start inside a comment."""
    pattern = {".py": PYTHON_TOKEN, ".rs": RUST_TOKEN}.get(Path(path).suffix, TOKEN)
    found, line, position = [], 1, 0
    for match in pattern.finditer(code):
        line += code.count("\n", position, match.start())
        position = match.start()
        if match[1]:
            found.append((line, match[1]))
    return found


def patched_runs(patched: list[tuple[int, str]], diff: str) -> Iterator[list[str]]:
    """The new tokens of each hunk of a diff without context."""
    for header in HUNK_HEADER.finditer(diff):
        start, added = map(int, header.groups("1"))
        first = start if added else start + 1
        begin = sum(line < first for line, _ in patched)
        end = sum(line < first + added for line, _ in patched)
        margin = TOKENS_AROUND_DELETION if begin == end else 0
        yield [token for _, token in patched[max(0, begin - margin) : end + margin]]


def occurrences(run: list[str], file: list[tuple[int, str]]) -> int:
    words = [token for _, token in file]
    return sum(words[start : start + len(run)] == run for start in range(len(words)))


def check_patch(folder: Path, case: Case, patch: str) -> Outcome:
    with setup.scratch() as name:
        index = Path(name, "index")
        git(folder, "read-tree", case.first_fix, index=index)
        try:
            git(folder, "apply", "--cached", "--whitespace=nowarn", index=index, text=patch)
        except subprocess.CalledProcessError:
            return Outcome(found=True, given=True)
        patched = tokens(case.path, git(folder, "cat-file", "blob", f":{case.path}", index=index))
        command = ["diff-index", "--cached", "-U0", case.first_fix, "--", case.path]
        runs = list(patched_runs(patched, git(folder, *command, index=index)))
    later = tokens(case.path, git(folder, "cat-file", "blob", f"{case.later_fix}:{case.path}"))
    # Occurring once is not enough: the first fix may have put the same tokens in this very file.
    equal = bool(runs) and all(occurrences(r, later) >= occurrences(r, patched) for r in runs)
    return Outcome(found=True, given=True, applies=True, equal=equal)


def near(case: Case, twins: list[Json]) -> list[Json]:
    """Those that name the case's place, the best first."""
    in_file = [twin for twin in twins if twin["region"]["path"] == case.path]
    named = [twin for twin in in_file if distance(case, twin) <= NEAR_LINES]
    return sorted(named, key=lambda twin: (distance(case, twin), not twin["patch"]))


def judge(folder: Path, case: Case, twins: list[Json]) -> Outcome:
    if not (named := near(case, twins)):
        return Outcome()
    patch = named[0]["patch"]
    return check_patch(folder, case, patch) if patch else Outcome(found=True)


def recall(cases: list[Case], token_cache: Path) -> None:
    results: dict[Case, Outcome] = {}
    for case in cases:
        if folder := clone_with(case.repository, case.first_fix, case.later_fix):
            results[case] = judge(folder, case, twins_of(folder, case.first_fix, token_cache))

    def row(label: str, outcomes: list[Outcome]) -> list[object]:
        columns = zip(*((o.found, o.given, o.applies, o.equal) for o in outcomes), strict=True)
        return [label, len(outcomes), *map(sum, columns)]

    if not results:
        sys.exit(f"could run none of the cases; this needs git and access to {setup.HOST}")
    rows = [
        row(name, [outcome for case, outcome in results.items() if case.repository == name])
        for name in sorted({case.repository for case in results})
    ]
    print_table(
        "Fixes that missed a twin",
        ["Repository", "Cases", "Found", "Patch given", "Applies", "Equals the later fix"],
        [*rows, row("**All**", list(results.values()))],
    )
    print(f"\nCases that could not be run: {len(cases) - len(results)} of {len(cases)}.")
    for label, numbers in {
        "Missed": [c.number for c, o in results.items() if not o.found],
        "Patch does not apply": [c.number for c, o in results.items() if o.given and not o.applies],
        "Patch differs": [c.number for c, o in results.items() if o.applies and not o.equal],
    }.items():
        print(f"{label}: {', '.join(map(str, numbers)) or 'none'}.")


def run() -> None:
    with setup.scratch() as token_cache:
        recall(read_cases(), Path(token_cache))
