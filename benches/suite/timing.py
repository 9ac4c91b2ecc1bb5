"""Times commands in turns, so that each sees the same machine."""

import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .setup import clonefind


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    phases: dict[str, float]

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def scan_command(folder: Path, *flags: str) -> list[str]:
    return [clonefind(), str(folder), "--format", "json", "--timings", *flags]


def once(command: Sequence[str], cache: Path | None) -> Cost:
    with tempfile.TemporaryDirectory() as empty:
        environment = {**os.environ, "CLONEFIND_CACHE_DIR": str(cache or empty)}
        launcher = [sys.executable, "-IS", str(Path(__file__).with_name("launch.py")), *command]
        done = subprocess.run(
            launcher, cwd=empty, env=environment, capture_output=True, text=True, check=True
        )
    status, seconds, megabytes = done.stdout.split()
    if status not in ("0", "1"):
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    phases = re.findall(r"time: (\w+) ([\d.]+) s", done.stderr)
    return Cost(float(seconds), float(megabytes), {name: float(value) for name, value in phases})


def medians(commands: Sequence[Sequence[str]], runs: int, cache: Path | None = None) -> list[Cost]:
    """One cost for each command. With several runs, one more comes first and is not counted."""
    rounds = [[once(command, cache) for command in commands] for _ in range(runs + (runs > 1))]
    return [
        Cost(
            statistics.median(cost.seconds for cost in costs),
            statistics.median(cost.megabytes for cost in costs),
            {
                name: statistics.median(cost.phases[name] for cost in costs)
                for name in costs[0].phases
            },
        )
        for costs in zip(*rounds[-runs:], strict=True)
    ]
