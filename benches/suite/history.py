"""The past of some public projects: their commits, and what became of a place afterwards.

Rules are chosen and code is read only in FIT, so that KEPT_OUT stays a fair test.
"""

import os
import re
import subprocess
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from . import order, setup

FIT = {
    "apache/commons-compress": "6862beae76a90e09e182f975a538ea9b2723e2b9",
    "apache/commons-lang": "d15939ef46f0bd4144994df8be95cf5a7f91eb52",
    "bevyengine/bevy": "4805ca792c3e94eef07afd6fa9a2712f388c9a67",
    "checkstyle/checkstyle": "bf6c7813d02538197ca060aa9a03c3f58e6e7310",
    "curl/curl": "5c61e168698a72b87437d58ed728bcdea6d5db42",
    "eslint/eslint": "c27bc926e496985eb7911c09eb60914b2e4b5d0f",
    "gohugoio/hugo": "7b5199fdeff7d7682e9f979f468d55bc7b67b934",
    "nats-io/nats-server": "1787eee035cf0253c201fa0f05afad92b6f296dc",
    "openlayers/openlayers": "58a284c3469e6d5601a8ff95f5bb60cf877c0244",
    "prometheus/prometheus": "d15adb9ad7e5d9fbde3a9a8f30200593a5a14d86",
    "pylint-dev/pylint": "3a99b2d728d0c8ff5267e0c38ebad4f5ba228dac",
    "python/mypy": "8b3e7d8b9f63543374e53d1c389ea443dd65bc46",
    "redis/redis": "4f8cdc2a1ea53e42955af758aabffee67cb455dd",
    "redis/redis-py": "34817ce2a2accc893a81180fe737e0c4f5ac6b0c",
    "rust-lang/cargo": "af373f761aa4e42b093c2e453078fd73c8ce54dd",
    "tokio-rs/tokio": "ea91b33ca57ff0581b38e735cc108f831bccbdaa",
    "typeorm/typeorm": "281bfba42a5813b106bcf5ba79bc7f7251bd1e73",
    "vuejs/core": "e2bede96134f757aad5c5b33ac9be055022dbfc8",
}
KEPT_OUT = order.HELD_OUT
HEADS = FIT | KEPT_OUT
FOLDER = setup.STORE / "twins"
YEARS = 5
EXTENSIONS = "c h cc cpp hpp go java js jsx mjs ts tsx py rs"
FOREIGN_FOLDERS = "vendor deps third_party testdata fixtures"
OTHER_FOLDERS = f"{FOREIGN_FOLDERS} test tests __tests__ examples docs"
TEST_FILE = re.compile(r"[._](test|spec)s?\.|(^|/)test_")
HUNK_HEADER = re.compile(r"@@ -(\d+)(?:,(\d+))? \+(\d+)")
TOKEN = re.compile(r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\w+|[^\s;,]""")
COMMENT = re.compile(r"(?m)(^|\s)(//|# ).*$|/\*.*?(\*/|$)|^\s*\*( .*|/)?$")
# A later edit is at a place if it is within this many lines, and alike if it has this share of it.
NEAR_LINES = 3
ALIKE = 0.6

# The tokens that an edit removes, each with a `-` before it, and adds, each with a `+`.
TokenEdit = Counter[str]


@dataclass
class Hunk:
    """Lines count from 1. An insertion goes before `old_line`."""

    old_line: int
    new_line: int
    removed: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)


@dataclass
class Commit:
    id: str
    parent: str
    files: dict[str, list[Hunk]] = field(default_factory=dict)


def folder_of(repository: str) -> Path:
    return order.cloned(repository, FOLDER)


def check_out(
    repository: str, commit: str, destination: Path, extensions: list[str] | None = None
) -> None:
    """Writes the source files of a commit into a folder that exists."""
    folder, index = folder_of(repository), destination / ".index"
    environment = {**os.environ, "GIT_INDEX_FILE": str(index)}
    subprocess.run(["git", "read-tree", commit], cwd=folder, env=environment, check=True)
    listing = [
        "git",
        "ls-files",
        "-z",
        "--",
        *(f"*.{name}" for name in extensions or [*EXTENSIONS.split(), "cs"]),
    ]
    paths = subprocess.check_output(listing, cwd=folder, env=environment)
    writing = ["git", "checkout-index", "-f", "-z", "--stdin", f"--prefix={destination}/"]
    subprocess.run(writing, cwd=folder, env=environment, input=paths, check=False)
    index.unlink()


def tokens(code: str) -> list[str]:
    return TOKEN.findall(COMMENT.sub("", code))


def token_edit(hunks: list[Hunk], renames: dict[str, str] | None = None) -> TokenEdit:
    edit: TokenEdit = Counter()
    for hunk in hunks:
        old, new = (
            Counter((renames or {}).get(token, token) for token in tokens("\n".join(lines)))
            for lines in (hunk.removed, hunk.added)
        )
        edit.update({f"-{token}": count for token, count in (old - new).items()})
        edit.update({f"+{token}": count for token, count in (new - old).items()})
    return edit


def has_most_of(edit: TokenEdit, other: TokenEdit) -> bool:
    return (edit & other).total() > ALIKE * other.total()


def log_of(repository: str) -> str:
    """Git is asked only once."""
    folder, head = folder_of(repository), HEADS[repository]
    file = FOLDER / f"{head}.log"
    if not file.exists():
        since = int(order.git(folder, "log", "-1", "--format=%ct", head)) - YEARS * 365 * 24 * 3600
        paths = [f"*.{extension}" for extension in EXTENSIONS.split()]
        paths += [f":(glob,exclude)**/{name}/**" for name in OTHER_FOLDERS.split()]
        log = ["log", "--first-parent", "--reverse", "-p", "-U0", "--no-renames"]
        log += ["--diff-filter=MD", f"--max-age={since}", "--format=commit %H %P", head]
        written = file.with_suffix(f".{os.getpid()}")
        written.write_bytes(subprocess.check_output(["git", *log, "--", *paths], cwd=folder))
        written.replace(file)
    return os.fsdecode(file.read_bytes())


@cache
def commits(repository: str) -> list[Commit]:
    """The first-parent commits of the last years that change the project's own code, oldest first."""
    return parsed(log_of(repository))


def parsed(log: str) -> list[Commit]:
    found: list[Commit] = []
    hunks: list[Hunk] = []
    for line in log.split("\n"):
        if line.startswith("commit "):
            found.append(Commit(line.split()[1], line.split()[2]))
        elif line.startswith("diff --git "):
            path, hunks = line.rpartition(" b/")[2], []
            if not TEST_FILE.search(path):
                found[-1].files[path] = hunks
        elif header := HUNK_HEADER.match(line):
            hunks.append(Hunk(int(header[1]) + (header[2] == "0"), int(header[3])))
        elif hunks and line.startswith(("-", "+")):
            (hunks[-1].removed if line[0] == "-" else hunks[-1].added).append(line[1:])
    return [commit for commit in found if commit.files]


def later_edits(past: list[Commit], start: int, path: str, lines: range) -> Iterator[list[Hunk]]:
    """For each commit from `start` on that edits at or near some lines: its hunks there."""
    first, last = lines.start, lines.stop - 1
    for commit in past[start:]:
        hunks = commit.files.get(path, [])
        near = [
            hunk
            for hunk in hunks
            if first - NEAR_LINES - len(hunk.removed) < hunk.old_line <= last + NEAR_LINES
        ]
        if near:
            yield near
        ends = [(hunk.old_line + len(hunk.removed), hunk) for hunk in hunks]
        first, last = (
            line + sum(len(hunk.added) - len(hunk.removed) for end, hunk in ends if end <= line)
            for line in (first, last)
        )
