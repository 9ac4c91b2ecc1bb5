"""Replays the past of each project, and asks history whether maintainers later did what a warning asked.

That is a lower bound, as some real bugs are never fixed.
"""

import hashlib
import json
import os
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from . import history, setup
from .reports import Json, print_table

COMMITS = 250
MOST_FILES = 6
MOST_LINES = 100


def report(folder: Path, arguments: list[str], **environment: str) -> Json:
    flags = ["--format", "json", "--exit-zero", "--no-config", "--jobs", "1"]
    flags += [word for name in history.FOREIGN_FOLDERS.split() for word in ("--exclude", name)]
    done = subprocess.run(
        [setup.clonefind(), *arguments, *flags],
        cwd=folder,
        env={**os.environ, "CLONEFIND_CACHE_DIR": str(setup.STORE / "cache"), **environment},
        capture_output=True,
        check=False,
    )
    if done.returncode:
        print(f"{folder.name}: {done.stderr.decode().strip()}", file=sys.stderr)
    answer: Json = json.loads(done.stdout or "{}")
    return answer


def twins_between(folder: Path, old: str, new: str) -> list[Json]:
    """What the hook says of a commit."""
    refs = {"PRE_COMMIT_FROM_REF": old, "PRE_COMMIT_TO_REF": new}
    arguments = ["hook", "--no-suspects"]
    arguments += [word for name in history.OTHER_FOLDERS.split() for word in ("--exclude", name)]
    return list(report(folder, arguments, **refs).get("twins", []))


def lines_of(region: Json) -> range:
    return range(region["start"]["line"], region["end"]["line"] + 1)


def small_commits(past: list[history.Commit]) -> list[int]:
    def lines(commit: history.Commit) -> int:
        return sum(len(hunk.removed + hunk.added) for all in commit.files.values() for hunk in all)

    return [
        number
        for number, commit in enumerate(past)
        if len(commit.files) <= MOST_FILES and lines(commit) <= MOST_LINES
    ]


def replayed(repository: str, number: int) -> Json:
    """A commit's twins, each with `right` if its place was later edited alike."""
    past = history.commits(repository)
    commit = past[number]
    named = twins_between(history.folder_of(repository), commit.parent, commit.id)
    for twin in named:
        change, region = lines_of(twin["change"]), twin["region"]
        hunks = [
            hunk
            for hunk in commit.files.get(twin["change"]["path"], [])
            if change.start - 1 - len(hunk.added) <= hunk.new_line <= change.stop
        ]
        edit = history.token_edit(hunks, {pair["from"]: pair["to"] for pair in twin["bijection"]})
        later = history.later_edits(past, number + 1, region["path"], lines_of(region))
        # A rewrite of the place would have any tokens.
        twin["right"] = any(
            history.has_most_of(one, edit) and one.total() <= 3 * edit.total() + 20
            for one in map(history.token_edit, later)
        )
    return {"commit": commit.id, "twins": named}


def ordinary_commits(past: list[history.Commit]) -> list[int]:
    """The first small ones. At least a third are left for the answers."""
    small = small_commits(past)
    return small[: min(COMMITS, len(small) * 2 // 3)]


def twins(repository: str) -> list[Json]:
    chosen = ordinary_commits(history.commits(repository))
    return [replayed(repository, number) for number in chosen]


def suspects(repository: str) -> list[Json]:
    """Each suspect of the oldest tree, with `right` if its line later got the expected name."""
    past = history.commits(repository)
    with setup.scratch() as folder:
        history.check_out(repository, past[0].parent, Path(folder))
        found: list[Json] = report(Path(folder), []).get("suspects", [])
    for suspect in found:
        region = suspect["region"]
        fix = {f"-{suspect['found']}", f"+{suspect['expected']}"}
        later = history.later_edits(past, 0, region["path"], lines_of(region))
        edits = (history.token_edit([hunk]) for hunks in later for hunk in hunks)
        suspect["right"] = any(set(edit) == fix for edit in edits)
    return found


Measure = Callable[[str], list[Json]]


def remembered(measure: Measure, repository: str) -> list[Json]:
    """Keeps the results of one build, as they take minutes."""
    build = hashlib.sha256(Path(setup.clonefind()).read_bytes()).hexdigest()[:12]
    name = f"{measure.__name__}-{repository.replace('/', '+')}.json"
    file = setup.STORE / "replays" / build / name
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(measure(repository)))
    return list(json.loads(file.read_text()))


def in_each(measure: Measure, repositories: list[str]) -> dict[str, list[Json]]:
    setup.clonefind()
    with ProcessPoolExecutor() as pool:
        jobs = {name: pool.submit(remembered, measure, name) for name in repositories}
    return {name: job.result() for name, job in jobs.items()}


def share(part: int, whole: int) -> str:
    return f"{part} of {whole} ({part / max(whole, 1):.0%})"


def having(key: str, cases: list[Json], among: str = "") -> str:
    """The share of the cases, or of those with `among`, for which a key is true."""
    counted = [case for case in cases if not among or case[among]]
    return share(sum(case[key] for case in counted), len(counted))


def run(halves: dict[str, dict[str, str]]) -> None:
    def row(half: str, repositories: list[str]) -> list[object]:
        commits = [one for all in in_each(twins, repositories).values() for one in all]
        listed = [one for all in in_each(suspects, repositories).values() for one in all]
        return [
            half,
            share(sum(bool(commit["twins"]) for commit in commits), len(commits)),
            having("right", [twin for commit in commits for twin in commit["twins"]]),
            *(
                having(
                    "right",
                    [one for one in listed if one.get("confidence", "likely") == confidence],
                )
                for confidence in ("likely", "possible")
            ),
        ]

    print_table(
        "What maintainers did later",
        ["Projects", "Commits warned", "Twins edited alike", "Likely suspects mended", "Possible"],
        (row(half, list(repositories)) for half, repositories in halves.items()),
    )
