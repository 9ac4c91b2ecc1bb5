"""A project's own older release stands for a vendored copy, so the right answers are known.

Each later commit that changes a token is missing, no earlier one is, and the series of patches has to
give the tokens of the later release.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import history, setup
from .formatters import program
from .order import git
from .reports import Json, ask, print_table, source_files

CLANG_FORMAT = (
    "clang-format -i --style="
    "'{BasedOnStyle: WebKit, ColumnLimit: 90, SortIncludes: Never, BreakStringLiterals: false}'"
)
# Go has one formatter, so blanks take the place of tabs, in files without raw strings.
UNTAB = r"sed -i -z '/`/!s/\t/  /g'"


@dataclass(frozen=True)
class Project:
    repository: str
    extensions: str
    # Three releases, of which the second is the copy.
    releases: str
    prefix: str
    formatter: str


FIT = [
    Project("madler/zlib", "c h", "v1.2.8 v1.2.11 v1.3", "Z_", CLANG_FORMAT),
    Project(
        "google/gson",
        "java",
        "gson-parent-2.8.6 gson-parent-2.8.8 gson-parent-2.10",
        "Json",
        CLANG_FORMAT,
    ),
    Project("caddyserver/caddy", "go", "v2.7.0 v2.7.5 v2.8.0", "Server", UNTAB),
    Project("scrapy/scrapy", "py", "2.10.0 2.11.0 2.11.2", "get_", "black -q --line-length 70"),
]
KEPT_OUT = [
    Project("libuv/libuv", "c h", "v1.45.0 v1.46.0 v1.49.0", "uv_", CLANG_FORMAT),
    Project("encode/httpcore", "py", "0.15.0 0.16.0 1.0.9", "Async", "black -q --line-length 70"),
    Project(
        "seanmonstar/reqwest",
        "rs",
        "v0.11.20 v0.12.0 v0.12.15",
        "Proxy",
        "rustfmt --edition 2021 --config hard_tabs=true",
    ),
    Project(
        "redis/ioredis",
        "ts",
        "v5.0.0 v5.2.0 v5.8.1",
        "Redis",
        "prettier --write --tab-width 4 --print-width 100",
    ),
]


def check_out(project: Project, commit: str, folder: Path, is_renamed: bool) -> Path:
    folder.mkdir()
    history.check_out(project.repository, commit, folder, project.extensions.split())
    prefix = project.prefix.encode()
    before_word = rb"(?=\w)" if prefix.endswith(b"_") else rb"(?=[A-Z])"
    for file in source_files(folder) if is_renamed else []:
        file.write_bytes(
            re.sub(rb"\b" + prefix + before_word, b"Own" + prefix[1:], file.read_bytes())
        )
    return folder


def tokens(file: Path) -> list[str]:
    found: list[Json] = ask("tokens", file)["tokens"] if file.exists() else []
    return [str(token.get("symbol", token["text"])) for token in found]


def changes_tokens(project: Project, clone: Path, commit: str) -> bool:
    paths = [f"*.{extension}" for extension in project.extensions.split()]
    with setup.scratch() as name:
        for path in git(
            clone, "diff", "--name-only", f"{commit}^", commit, "--", *paths
        ).splitlines():
            sides = []
            for side in (f"{commit}^", commit):
                shown = subprocess.run(
                    ["git", "show", f"{side}:{path}"], cwd=clone, capture_output=True, check=False
                )
                file = Path(name, Path(path).name)
                file.write_bytes(shown.stdout)
                sides.append(tokens(file))
            if sides[0] != sides[1]:
                return True
    return False


def verdicts(copy: Path, clone: Path, *flags: str) -> dict[str, Json]:
    command = [
        setup.clonefind(),
        "--no-cache",
        "--upstream",
        str(clone),
        "--format",
        "json",
        *flags,
    ]
    done = subprocess.run(command, cwd=copy, stdout=subprocess.PIPE, check=False)
    return {commit["commit"]: commit for commit in json.loads(done.stdout)["upstream"]}


def measure(project: Project, is_renamed: bool, folder: Path) -> list[object]:
    first, own, last = project.releases.split()
    clone, series = folder / "upstream", folder / "series.patch"
    git(
        folder,
        "clone",
        "-q",
        "--bare",
        "--shared",
        str(history.folder_of(project.repository)),
        str(clone),
    )
    git(clone, "update-ref", "--no-deref", "HEAD", f"{last}^{{commit}}")
    copy = check_out(project, own, folder / "copy", is_renamed)
    wanted = check_out(project, last, folder / "wanted", is_renamed)
    # A formatter may change a token, such as the case of an escape, and that then has to stay.
    formatted = Path(shutil.copytree(wanted, folder / "formatted"))
    name, *flags = shlex.split(project.formatter)
    for tree in (copy, formatted) if is_renamed else ():
        subprocess.run(
            [*program(name), *flags, *source_files(tree)], capture_output=True, check=True
        )

    found = verdicts(copy, clone, "--also", f"patch={series}")
    in_range = verdicts(copy, clone, f"--audit={first}..{own}")
    later = git(clone, "rev-list", "--no-merges", f"{own}..{last}").split()
    states = {commit: found.get(commit, {}).get("state", "unlisted") for commit in later}
    wrong = {c: state for c, state in states.items() if state != "missing"}
    wrong = {c: state for c, state in wrong.items() if changes_tokens(project, clone, c)}
    missing = [found[commit] for commit, state in states.items() if state == "missing"]
    after = set(git(clone, "rev-list", f"{own}..{last}").split())
    earlier = {
        c for run in (found, in_range) for c in run.keys() - after if run[c]["state"] == "missing"
    }

    subprocess.run(["git", "apply", "--whitespace=nowarn", series], cwd=copy, check=False)
    paths = {file.relative_to(tree) for tree in (copy, wanted) for file in source_files(tree)}

    def differs(one: Path, other: Path) -> bool:
        is_same = one.exists() and other.exists() and one.read_bytes() == other.read_bytes()
        return not is_same and tokens(one) != tokens(other)

    different = sorted(
        str(path)
        for path in paths
        if all(differs(copy / path, tree / path) for tree in (wanted, formatted))
    )
    print(
        project.repository,
        "wrong:",
        wrong,
        "earlier:",
        earlier,
        "different:",
        different,
        file=sys.stderr,
    )
    return [
        project.repository + (", renamed and reformatted" if is_renamed else ""),
        f"{len(missing)} of {len(missing) + len(wrong)}",
        Counter(wrong.values())["present"],
        len(earlier),
        sum(bool(commit["patch"] or "series_patch" in commit) for commit in missing),
        f"{len(paths) - len(different)} of {len(paths)}",
    ]


def run(halves: list[str]) -> None:
    def rows() -> Iterator[list[object]]:
        for half in halves:
            for project in FIT if half == "fit" else KEPT_OUT:
                for is_renamed in (False, True):
                    with setup.scratch() as name:
                        yield measure(project, is_renamed, Path(name))

    header = [
        "Copy",
        "Later ones missing",
        "Present",
        "Earlier ones missing",
        "Patched",
        "Files equal",
    ]
    print_table("An older release as the copy", header, rows())
