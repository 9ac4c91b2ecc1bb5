"""What a commit costs once the cache and the index are filled."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .reports import Json, ask, print_table, source_files
from .setup import clonefind, commit_all, git, peer_command, scratch, tree
from .timing import medians, once, scan_command


@contextmanager
def committed_copy(name: str) -> Iterator[Path]:
    with scratch() as folder:
        repository = Path(folder) / "repository"
        shutil.copytree(tree(name), repository)
        commit_all(repository)
        yield repository


def file_at_percentile(name: str, percentile: int) -> Path:
    """The path, from the tree's root, of the file that is larger than this share of the others."""
    files = sorted(source_files(tree(name)), key=lambda path: (path.stat().st_size, path))
    return files[len(files) * percentile // 100].relative_to(tree(name))


def stage_addition(repository: Path, path: Path, code: bytes) -> None:
    with (repository / path).open("ab") as file:
        file.write(code + b"\n")
    git(repository, "add", str(path))


def code_of(repository: Path, region: Json) -> bytes:
    text: bytes = (repository / region["path"]).read_bytes()
    return text[region["start"]["offset"] : region["end"]["offset"]]


def beside_peer(name: str, runs: int) -> None:
    """One function of a clone is pasted into one more file."""
    with committed_copy(name) as repository, scratch() as cache:
        references = [group["reference"] for group in ask(repository, "--no-cache")["groups"]]
        sought = min(references, key=lambda region: region["tokens"])
        pasted = max(references, key=lambda region: region["tokens"] * (region["tokens"] < 200))
        stage_addition(repository, file_at_percentile(name, 75), code_of(repository, pasted))
        pattern = ["--lang", Path(sought["path"]).suffix[1:], "--pattern"]
        search = [clonefind(), "search", str(repository), "-k", "2", *pattern]
        commands = {
            "`--staged`, one changed file": scan_command(repository, "--staged"),
            "`--focus`, one file": scan_command(
                repository, "--focus", str(repository / pasted["path"])
            ),
            "Full scan": scan_command(repository),
            f"`search -k 2`, {sought['tokens']} tokens": [
                *search,
                code_of(repository, sought).decode(),
            ],
        }
        *ours, peer = medians(
            [*commands.values(), peer_command(tree(name))], max(runs, 2), Path(cache)
        )
    rows = (
        [label, cost, f"{cost.seconds / peer.seconds:.3f}x"]
        for label, cost in zip(commands, ours, strict=True)
    )
    print_table(
        f"Warm cache on {name}; jscpd took {peer.seconds:.2f} s", ["Run", "Cost", "Time"], rows
    )


def beside_first_run(name: str, runs: int) -> None:
    """One line is added to one file."""
    with committed_copy(name) as repository, scratch() as cache:
        stage_addition(repository, file_at_percentile(name, 75), b"static int spare = 1;")
        command = scan_command(repository, "--staged")
        first = once(command, Path(cache))
        [later] = medians([command], runs, Path(cache))
        stored = sum(file.stat().st_size for file in source_files(Path(cache)))
    print_table(
        f"`--staged` on {name}",
        ["First run", "Later runs", "Time", "Cache"],
        [[first, later, f"{later.seconds / first.seconds:.3f}x", f"{stored / 1e6:,.0f} MB"]],
    )
