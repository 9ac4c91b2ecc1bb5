"""Each feature on a small checkout and on a large one, with a warm cache."""

import shlex
import shutil
from collections.abc import Iterator
from pathlib import Path

from . import checkouts
from .reports import ask, print_table
from .setup import clonefind, git, scratch
from .speed import ratios
from .timing import Cost, medians
from .warm import code_of, stage_addition

PROJECTS = ["htop-dev/htop", "nushell/nushell"]
FORMATS = "json sarif gitlab rdjson github cpd-xml markdown html agent sonar badge"


def measure(repository: str, runs: int) -> Iterator[tuple[str, Cost]]:
    """One clone is pasted once more, and staged."""
    with scratch() as name:
        folder, cache = Path(name, "checkout"), Path(name, "cache")
        shutil.copytree(checkouts.folder_of(repository), folder, symlinks=True)
        git(folder, "update-index", "-q", "--refresh", "--ignore-missing")
        group = next(it for it in ask(folder, "--no-cache")["groups"] if "test" not in it)
        path, first, last = (group["reference"][key] for key in ("path", "start", "end"))
        stage_addition(folder, Path(path), code_of(folder, group["reference"]))
        features = {
            "A scan": "",
            "`hook`": "hook",
            "`--since`, 20 commits": "--since HEAD~20",
            "`--max-gap 30`": "--max-gap 30",
            "`--similar`": f"--similar {path}:{first['line'] + 1}",
            "`search`": f"search -k 2 --pattern-file {path}:{first['line']}-{last['line']}",
            "`--show`": f"--show {group['id']}",
            "`--trend`": "--trend",
            "`--upstream`, 100 commits": "--upstream . --audit=HEAD~100..HEAD",
            **{f"`--format {name}`": f"--format {name}" for name in FORMATS.split()},
        }
        scripts = {label: f"exec {clonefind()} {flags}" for label, flags in features.items()}
        scripts["`--init`"] = f"rm -f clonefind.toml && exec {clonefind()} --init"
        for label, script in scripts.items():
            command = ["/bin/sh", "-c", f"cd {shlex.quote(str(folder))} && {script}"]
            yield label, medians([command], max(runs, 2), cache)[0]


def run(runs: int) -> None:
    small, large = (dict(measure(repository, runs)) for repository in PROJECTS)
    tokens = [ask(checkouts.folder_of(it), "--no-cache")["summary"]["tokens"] for it in PROJECTS]
    print_table(
        f"Features, on {tokens[0]:,} and {tokens[1]:,} tokens",
        ["Feature", *PROJECTS, "Time", "Memory"],
        ([label, cost, large[label], *ratios(large[label], cost)] for label, cost in small.items()),
    )
