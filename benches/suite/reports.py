"""Runs clonefind for its JSON, and prints tables."""

import json
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from .setup import clonefind

Json = dict[str, Any]


def ask(*arguments: str | Path) -> Json:
    done = subprocess.run(
        [clonefind(), *arguments, "--format", "json"], capture_output=True, check=False
    )
    if done.returncode > 1:
        sys.exit(done.stderr.decode())
    answer: Json = json.loads(done.stdout)
    return answer


def regions(group: Json) -> list[Json]:
    return [group["reference"], *(copy["region"] for copy in group["copies"])]


def source_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown, each row as soon as it is measured."""
    print(
        f"\n## {title}\n\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}", flush=True
    )
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
