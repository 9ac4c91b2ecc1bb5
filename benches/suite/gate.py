"""What `--staged` and `--since` cost beside a full scan, where that is hardest."""

import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

from .reports import print_table, source_files
from .setup import commit_all, git, scratch, tree
from .speed import BLOCK, STATEMENT, write_repeated
from .timing import medians, scan_command


def comment(text: bytes) -> bytes:
    return text + b"\n// A comment.\n"


def edit(text: bytes) -> bytes:
    """Changes one statement in ten."""
    parts = text.split(b";\n")
    return b";\n".join(part + b" + 1" * (index % 10 == 5) for index, part in enumerate(parts))


def double(text: bytes) -> bytes:
    return text + text


def run(name: str, runs: int) -> None:
    def copy(folder: Path) -> None:
        shutil.copytree(tree(name), folder, dirs_exist_ok=True)

    inputs: dict[str, Callable[[Path], None]] = {
        f"Every file of {name}": copy,
        "One statement 5,000 times": lambda folder: write_repeated(folder, STATEMENT, 5000),
        "One block 5,000 times": lambda folder: write_repeated(folder, BLOCK + ";", 5000),
    }

    def row(write: Callable[[Path], None], change: Callable[[bytes], bytes]) -> list[object]:
        with scratch() as place:
            folder = Path(place)
            write(folder)
            files = source_files(folder)
            commit_all(folder)
            for file in files:
                file.write_bytes(change(file.read_bytes()))
            git(folder, "add", "-A")
            modes = [[], ["--staged"], ["--since", "HEAD"]]
            full, *gates = medians([scan_command(folder, "--no-cache", *m) for m in modes], runs)
        return [f"{full.seconds:.2f} s", *(f"{gate.seconds / full.seconds:.1f}x" for gate in gates)]

    def rows() -> Iterator[list[object]]:
        for label, write in inputs.items():
            for change in (comment, edit, double):
                yield [label, change.__name__, *row(write, change)]

    print_table("The gate", ["Input", "Change", "Full scan", "`--staged`", "`--since`"], rows())
