"""Whether the report puts first the clones that go on to cost their maintainers work.

Each repository is scanned as it was three years before a pinned commit, and each region is followed
through the first-parent diffs since. A group was edited in step if one small commit edited two of
its regions. Tune the order on FIT only, so that HELD_OUT stays a fair test.
"""

import contextlib
import gzip
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from . import setup
from .reports import Json, ask, print_table, regions

FIT = {
    "curl/curl": "5c61e168698a72b87437d58ed728bcdea6d5db42",
    "apache/commons-compress": "6862beae76a90e09e182f975a538ea9b2723e2b9",
    "nats-io/nats-server": "1787eee035cf0253c201fa0f05afad92b6f296dc",
    "redis/redis-py": "34817ce2a2accc893a81180fe737e0c4f5ac6b0c",
    "eslint/eslint": "c27bc926e496985eb7911c09eb60914b2e4b5d0f",
    "pylint-dev/pylint": "3a99b2d728d0c8ff5267e0c38ebad4f5ba228dac",
    "redis/redis": "4f8cdc2a1ea53e42955af758aabffee67cb455dd",
    "rust-lang/cargo": "af373f761aa4e42b093c2e453078fd73c8ce54dd",
    "prometheus/prometheus": "d15adb9ad7e5d9fbde3a9a8f30200593a5a14d86",
    "python/mypy": "8b3e7d8b9f63543374e53d1c389ea443dd65bc46",
    "vuejs/core": "e2bede96134f757aad5c5b33ac9be055022dbfc8",
    "webpack/webpack": "bc3e930f75e3f6ecbdf193a0dedf6067ea3a286b",
}
HELD_OUT = {
    "aio-libs/aiohttp": "495e778360d1924da63e16dba0f0d76baf56a56a",
    "apache/commons-io": "d83aeb6f4774aee75d857b29fb6cd89132c9a91b",
    "celery/celery": "5dc781f0bd5f36186bfcc74e0a4f9f654452c69b",
    "grpc/grpc-go": "4793ad0474669eafbd5346c8a3d098fdfa542498",
    "launchbadge/sqlx": "9d6bf6629f172d32fe1e6cafe8071439d213fc75",
    "libgit2/libgit2": "0551dfd4ad989b6a3d5683c0d4cf326c6efef929",
    "libuv/libuv": "6179e7af87413396d5853a1c3722c8b5749336c8",
    "mpv-player/mpv": "b955aa28f3dc93dc6b21485a0d5b7feb8e6dc10f",
    "sequelize/sequelize": "c7700944925914dd936e96ad2dabb4dbdf7e9477",
}
HEADS = FIT | HELD_OUT
FOLDER = setup.STORE / "order"
THREE_YEARS = 1096 * 24 * 60 * 60
# A larger commit is usually a sweep, such as reformatting, that would touch any two regions.
MOST_FILES = 20
TOP = 10
EXTENSIONS = "c h cc cpp hpp go java js jsx mjs cjs ts tsx mts cts py pyi rb rs sh bash"
HUNK_HEADER = re.compile(rb"@@ -(\d+)(?:,(\d+))? \+\d+(?:,(\d+))? @@")

# A path from the repository's root, then the first and the last line, counted from 1.
Region = tuple[str, int, int]
# The first old line, the lines removed and the lines added. An insertion goes before that line.
Hunk = tuple[int, int, int]


@dataclass
class Change:
    """What a commit did to one file. A path is empty on the side where there is no such file."""

    old: str = ""
    new: str = ""
    hunks: list[Hunk] = field(default_factory=list)


@dataclass(frozen=True)
class Edit:
    commit: int
    is_small: bool
    hunks: list[Hunk]


def git(folder: Path, *arguments: str) -> str:
    # GitHub asks for a password when a repository is gone.
    environment = {**os.environ, "GIT_TERMINAL_PROMPT": "0"}
    command = ["git", *arguments]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).strip()


def cloned(repository: str, store: Path) -> Path:
    """The folder of a clone without a checkout, which is made on first use."""
    folder = store / repository.replace("/", "+")
    if not folder.is_dir():
        store.mkdir(parents=True, exist_ok=True)
        # A clone appears whole or not at all, as the next run trusts whatever is there.
        with tempfile.TemporaryDirectory(dir=store) as name:
            git(Path(name), "clone", "-q", "--no-checkout", f"{setup.HOST}/{repository}", "clone")
            with contextlib.suppress(OSError):  # Another thread was quicker.
                Path(name, "clone").rename(folder)
    return folder


@cache
def checkout(repository: str) -> Path:
    """The folder of a clone that stands three years before the pinned head. Clones on first use."""
    folder = cloned(repository, FOLDER)
    head = HEADS[repository]
    then = int(git(folder, "log", "-1", "--format=%ct", head)) - THREE_YEARS
    start = git(folder, "rev-list", "-1", "--first-parent", f"--min-age={then}", head)
    if git(folder, "rev-parse", "HEAD") != start:
        git(folder, "checkout", "-q", "--force", "--detach", start)
    return folder


def parse_log(lines: Iterable[bytes]) -> list[list[Change]]:
    def path(line: bytes, prefix: bytes) -> str:
        name = os.fsdecode(line.removeprefix(prefix).rstrip(b"\t\n"))
        return "" if name == "/dev/null" else name

    commits: list[list[Change]] = []
    change = Change()
    for line in lines:
        if line.startswith((b"<", b">")):
            continue
        if header := HUNK_HEADER.match(line):
            start, removed, added = map(int, header.groups(b"1"))
            change.hunks.append((start if removed else start + 1, removed, added))
        elif line.startswith(b"commit "):
            commits.append([])
        elif line.startswith(b"diff --git "):
            change = Change()
            commits[-1].append(change)
        elif line.startswith(b"--- "):
            change.old = path(line, b"--- ")
        elif line.startswith(b"+++ "):
            change.new = path(line, b"+++ ")
        elif line.startswith(b"rename from "):
            change.old = path(line, b"rename from ")
        elif line.startswith(b"rename to "):
            change.new = path(line, b"rename to ")
    return commits


def read_log(repository: str) -> list[list[Change]]:
    command = [
        *("git", "-c", "core.quotePath=false", "log", "--first-parent", "--reverse"),
        *("-p", "-U0", "-M", "--no-prefix", "--format=commit %H"),
        # The user's git settings must not change the hunks.
        *("--no-color", "--no-textconv", "--diff-algorithm=myers", "--inter-hunk-context=0"),
        # With these markers, no line of code can pass for a header.
        *("--output-indicator-old=<", "--output-indicator-new=>"),
        f"HEAD..{HEADS[repository]}",
        "--",
        *(f"*.{extension}" for extension in EXTENSIONS.split()),
    ]
    with subprocess.Popen(command, cwd=checkout(repository), stdout=subprocess.PIPE) as log:
        commits = parse_log(log.stdout or [])
    if log.returncode:
        sys.exit(f"cannot read the history of {repository}; delete {checkout(repository)}")
    return commits


def later_commits(repository: str) -> list[list[Change]]:
    """The commits after the checkout, oldest first. Git is asked only once."""
    file = FOLDER / f"{HEADS[repository]}.json.gz"
    if not file.is_file():
        rows = [[(c.old, c.new, c.hunks) for c in commit] for commit in read_log(repository)]
        written = file.with_suffix(f".{os.getpid()}")
        written.write_bytes(gzip.compress(json.dumps(rows).encode()))
        written.replace(file)
    rows = json.loads(gzip.decompress(file.read_bytes()))
    return [[Change(*change) for change in commit] for commit in rows]


@cache
def edits_by_file(repository: str) -> dict[str, list[Edit]]:
    """Each file's later edits, under the path that it has in the checkout."""
    edits: dict[str, list[Edit]] = {}
    # From a current path to the path in the checkout, which is empty for a file made since.
    origins: dict[str, str] = {}
    for number, commit in enumerate(later_commits(repository)):
        # Look all of them up first, as one commit may give a file the former name of another.
        found = [origins.get(change.old, change.old) for change in commit]  # clonefind: ok
        for change, origin in zip(commit, found, strict=True):
            if change.new:
                origins[change.new] = origin
            if origin:
                edit = Edit(number, len(commit) <= MOST_FILES, change.hunks)
                edits.setdefault(origin, []).append(edit)
    return edits


def follow(first: int, last: int, hunks: list[Hunk]) -> tuple[int, int, bool]:
    """A region's lines after the hunks, and whether they edited it. It is gone if first > last."""
    new_first, new_last, edited = first, last, False
    for start, removed, added in hunks:
        if start > last:
            break
        end = start + removed
        if end <= first:
            new_first += added - removed
            new_last += added - removed
            continue
        edited = True
        # A hunk that crosses an edge must not pull its other lines into the region.
        if start < first:
            new_first -= max(0, first - start - added)
        if end > last + 1:
            new_last -= max(0, last + 1 - start - added)
        else:
            new_last += added - removed
    return new_first, new_last, edited


@cache
def editing_commits(repository: str, region: Region) -> frozenset[int]:
    """The small commits that edited a region. Deleting all of it is not an edit."""
    path, first, last = region
    commits = set()
    for edit in edits_by_file(repository).get(path, []):
        first, last, edited = follow(first, last, edit.hunks)
        if first > last:
            break
        if edited and edit.is_small:
            commits.add(edit.commit)
    return frozenset(commits)


def edited_in_step(repository: str, group: Iterable[Region]) -> bool:
    """Whether one small commit after the checkout edited two of these regions."""
    seen: set[int] = set()
    for region in set(group):
        commits = editing_commits(repository, region)
        if not seen.isdisjoint(commits):
            return True
        seen |= commits
    return False


def group_regions(group: Json) -> list[Region]:
    return [(r["path"], r["start"]["line"], r["end"]["line"]) for r in regions(group)]


def scan(repository: str, *flags: str) -> Json:
    return ask(checkout(repository), "--skip-tests", "--no-config", "--no-cache", *flags)


def leading_groups(report: Json) -> list[Json]:
    groups = {group["id"]: group for group in report["groups"]}
    return [groups[family["groups"][0]] for family in report["families"][:TOP]]


def tokens_in_copies(group: Json) -> int:
    return sum(region["tokens"] for region in regions(group)[1:])


def shares(repository: str) -> list[float | None]:
    """For each column, the share of its groups that were edited in step, if it has any."""

    def share(groups: list[Json]) -> float | None:
        hits = sum(edited_in_step(repository, group_regions(group)) for group in groups)
        return hits / len(groups) if groups else None

    report = scan(repository)
    return [
        share(leading_groups(report)),
        share(leading_groups(scan(repository, "--history"))),
        share(sorted(report["groups"], key=tokens_in_copies, reverse=True)[:TOP]),
        share(report["groups"]),
    ]


def row(label: str, results: list[list[float | None]]) -> list[str]:
    """Repositories weigh the same, or those with many groups would decide what chance is."""
    columns = [[s for s in column if s is not None] for column in zip(*results, strict=True)]
    return [label, *(f"{sum(known) / len(known):.0%}" if known else "-" for known in columns)]


def rows() -> Iterator[list[str]]:
    results = {}
    for label, half in (("Fit", FIT), ("Held out", HELD_OUT)):
        for repository in half:
            results[repository] = shares(repository)
            yield row(repository, [results[repository]])
        yield row(f"**{label}**", [results[repository] for repository in half])
    yield row("**All**", list(results.values()))


def run() -> None:
    print_table(
        "Groups that were edited in step in the next three years",
        ["Repository", "First ten", "`--history`", "Ten with most tokens", "Chance"],
        rows(),
    )
