"""Upstream fixes that a fork later ported: is each missing before its port, and gone after it?

The fork's whole tree is searched, and clonefind is not told the file.
"""

import csv
import json
import os
import subprocess
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from . import history, setup
from .replay import having
from .reports import Json, print_table

CASES = setup.PROJECT / "benches" / "ported-fixes.tsv"
# The rules were chosen with the others in view.
KEPT_OUT = {"google/ExoPlayer", "sfackler/rust-openssl", "redis/hiredis", "redis/ioredis"}
CONFIG = '[extensions]\ninc = "php"\nmodule = "php"\ninstall = "php"\n'
SOURCES = [*history.EXTENSIONS.split(), "php", "inc", "module", "install"]
NEAR_LINES = 3


def clonefind(folder: Path, *arguments: str | Path) -> Json:
    command = [setup.clonefind(), *arguments, "--format", "json"]
    environment = {**os.environ, "CLONEFIND_CACHE_DIR": str(setup.STORE / "cache")}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    answer: Json = json.loads(done.stdout or "{}")
    return answer


def verdict(case: Json, tree: Path) -> Json:
    flags = ["--upstream", str(history.folder_of(case["upstream"])), "--jobs", "1"]
    report = clonefind(tree, *flags, f"--audit={case['fix']}^..{case['fix']}")
    commits: list[Json] = report.get("upstream") or [
        {"state": "none", "regions": [], "patch": None}
    ]
    return commits[-1]


def tokens(tree: Path, path: str) -> list[str]:
    return [token["text"] for token in clonefind(tree, "tokens", path)["tokens"]]


def tried(case: Json) -> Json:
    path, line, fork = case["path"], int(case["line"]), case["downstream"]
    with setup.scratch() as name:
        tree = Path(name)
        (tree / "clonefind.toml").write_text(CONFIG)
        history.check_out(fork, f"{case['port']}^", tree, SOURCES)
        before = verdict(case, tree)
        is_found = before["state"] == "missing" and any(
            region["path"] == path
            and region["start"]["line"] - NEAR_LINES <= line <= region["end"]["line"] + NEAR_LINES
            for region in before["regions"]
        )
        patch = before["patch"] if is_found else None
        applying = ["git", "apply", "--whitespace=nowarn"]
        applies = (
            bool(patch)
            and not subprocess.run(
                applying, cwd=tree, input=patch, text=True, check=False
            ).returncode
        )
        patched = tokens(tree, path) if applies else None
        history.check_out(fork, case["port"], tree, SOURCES)
        after = verdict(case, tree)
        return case | {
            "before": before,
            "after": after,
            "found": is_found,
            "again": after["state"] == "missing",
            "offered": bool(patch),
            "equal": patched == tokens(tree, path),
        }


def results(half: str) -> list[Json]:
    cases = csv.DictReader(CASES.read_text().splitlines(), delimiter="\t")
    setup.clonefind()
    with ProcessPoolExecutor() as pool:
        return list(
            pool.map(
                tried, [c for c in cases if (c["upstream"] in KEPT_OUT) == (half == "kept-out")]
            )
        )


def run(halves: list[str]) -> None:
    def row(name: str, found: list[Json]) -> list[object]:
        of_all = (having(key, found) for key in ("found", "again", "offered"))
        return [name, *of_all, having("equal", found, "offered")]

    by_half = {half: results(half) for half in halves}
    by_half["**All**"] = [case for found in by_half.values() for case in found]
    print_table(
        "Upstream fixes that a fork later ported",
        [
            "Forks",
            "Missing before, at its place",
            "Still missing after",
            "Patched",
            "Equal to the port",
        ],
        (row(name, found) for name, found in by_half.items()),
    )
