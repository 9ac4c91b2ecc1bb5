"""Plots time and memory against the size of the tree, for both tools."""

import json
import os
import random
import subprocess
from pathlib import Path

from .reports import source_files
from .setup import peer_command, python_tools, scratch, tree
from .timing import medians, scan_command

MEGABYTES = [5, 15, 45, 130, 400, 1300]
# The peer takes about 50 bytes of memory for each byte of source.
LARGEST_FOR_PEER = 130


def run(name: str, runs: int, plot: Path) -> None:
    """Each size is a seeded sample of the tree's folders, and holds the one before it."""
    folder = tree(name)
    files = source_files(folder)
    parents = sorted({file.parent for file in files})
    order = {
        parent: rank for rank, parent in enumerate(random.Random(1).sample(parents, len(parents)))
    }
    waiting = sorted(files, key=lambda file: order[file.parent])
    points: dict[str, list[tuple[float, float, float]]] = {"clonefind": [], "jscpd": []}
    with scratch() as sample:
        size = 0.0
        for target in MEGABYTES:
            if not waiting:
                break
            while waiting and size < target:
                file = waiting.pop()
                copy = sample / file.relative_to(folder)
                os.makedirs(copy.parent, exist_ok=True)
                size += copy.write_bytes(file.read_bytes()) / 1e6
            commands = [scan_command(Path(sample), "--no-cache"), peer_command(Path(sample))]
            is_small = target <= LARGEST_FOR_PEER
            costs = medians(commands, runs) if is_small else medians(commands[:1], 1)
            for series, cost in zip(points.values(), costs, strict=False):
                series.append((size, cost.seconds, cost.megabytes))
    drawing = Path(__file__).with_name("plot.py")
    subprocess.run(
        [python_tools() / "python", drawing, plot], input=json.dumps(points), text=True, check=True
    )
    print(f"\nWrote {plot}")
