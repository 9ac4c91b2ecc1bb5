"""Counts a scan's instructions, which unlike its time are the same in every run.

It fails if a count has grown, so that a feature cannot slow a plain scan unseen. It needs valgrind.
"""

import json
import subprocess
import sys
from pathlib import Path

from . import setup
from .reports import print_table

RECORDED = setup.PROJECT / "benches" / "instructions.json"
# Small, and of a fixed version: one for tree-sitter, and one for oxc.
TREES = {"node-gyp@10.2.0": "gyp/pylib", "rxjs@7.8.1": "src"}
# Another compiler or C library moves a count by about this much.
TOLERANCE = 0.03


def count(folder: Path) -> int:
    """Of the program and its workers."""
    with setup.scratch() as name:
        counter = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--trace-children=yes"]
        flags = ["--no-cache", "--no-history", "--format", "json", "--exit-zero", "-j", "1"]
        command = [
            *counter,
            f"--cachegrind-out-file={name}/%p",
            setup.clonefind(),
            str(folder),
            *flags,
        ]
        subprocess.run(command, capture_output=True, check=True)
        return sum(int(file.read_text().rsplit("summary:")[-1]) for file in Path(name).iterdir())


def run(should_record: bool) -> None:
    counts = {spec: count(setup.npm_package(spec) / part) for spec, part in TREES.items()}
    if should_record:
        RECORDED.write_text(json.dumps(counts, indent=2) + "\n")
    recorded = json.loads(RECORDED.read_text())
    ratios = {spec: counts[spec] / recorded[spec] for spec in counts}
    rows = ([spec, f"{counts[spec]:,}", f"{ratios[spec]:.3f}x"] for spec in counts)
    print_table("Instructions", ["Tree", "Count", "Against the record"], rows)
    if max(ratios.values()) > 1 + TOLERANCE:
        sys.exit("a scan takes more instructions; make it cheaper, or accept that with --record")
