"""Replays the latest commits of some projects through the hook, and counts the fair blocks."""

import csv
import json
import os
import subprocess
from typing import Any

from . import checkouts, order, setup

COMMITS = 100
LABELS = setup.PROJECT / "benches" / "blocks.tsv"


def commits_of(repository: str) -> list[str]:
    listing = ["rev-list", "--no-merges", f"--max-count={COMMITS}", checkouts.HEADS[repository]]
    return [commit[:12] for commit in order.git(checkouts.folder_of(repository), *listing).split()]


def hook(repository: str, commit: str, *flags: str) -> tuple[int, Any]:
    """The exit status, and the report unless that is 2."""
    variables = {"PRE_COMMIT_FROM_REF": f"{commit}^", "PRE_COMMIT_TO_REF": commit}
    run = subprocess.run(
        [setup.clonefind(), "hook", "--no-config", "--format", "json", *flags],
        cwd=checkouts.folder_of(repository),
        env=os.environ | variables,
        capture_output=True,
        check=False,
    )
    return run.returncode, json.loads(run.stdout or "null")


def run(halves: list[str], flags: list[str]) -> None:
    """The labels cover each commit with any finding. A commit that lacks one counts as unfair."""
    with LABELS.open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    fair = {(row["repo"], row["commit"]) for row in rows if row["label"] == "fair"}
    print("| Projects | Commits | Blocked | Fair | Of all fair ones | Errors |")
    print("|---|--:|--:|--:|--:|--:|")
    for half in halves:
        commits = [(name, one) for name in checkouts.HALVES[half] for one in commits_of(name)]
        statuses = {commit: hook(*commit, *flags)[0] for commit in commits}
        blocked = {commit for commit, status in statuses.items() if status != 0}
        errors = sum(status == 2 for status in statuses.values())
        cells = [len(commits), len(blocked), len(blocked & fair), len(fair & set(commits)), errors]
        print(f"| {half} | {' | '.join(map(str, cells))} |")
