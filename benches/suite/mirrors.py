"""Declared mirrors, on real commits that changed both sides: whole, and with one side hidden."""

import json
import os
import subprocess
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from . import history, setup
from .replay import having
from .reports import Json, print_table

COMMITS = 60
MOST_FILES = 6
MOST_LINES = 150
SOURCES = (".py", ".rs")


@dataclass(frozen=True)
class Mirror:
    """A side is a file or a folder. A file in both belongs to the second."""

    repository: str
    head: str
    sides: tuple[tuple[str, str], ...]
    is_kept_out: bool = False

    def side_of(self, path: str) -> int | None:
        inside = (s for pair in self.sides for s in (1, 0) if Path(path).is_relative_to(pair[s]))
        return next(inside, None)


MIRRORS = [
    Mirror("redis/redis-py", history.FIT["redis/redis-py"], (("redis", "redis/asyncio"),)),
    Mirror(
        "encode/httpcore",
        "98209758cc14e1a5f966fe1dfdc1064b94055d8c",
        (("httpcore/_sync", "httpcore/_async"),),
    ),
    Mirror(
        "miguelgrinberg/python-socketio",
        "2d21903008b185b66ee644bfe231bb953298e9b1",
        tuple(
            (f"src/socketio/{name}.py", f"src/socketio/async_{name}.py")
            for name in (
                "client",
                "server",
                "manager",
                "pubsub_manager",
                "redis_manager",
                "namespace",
            )
        ),
    ),
    Mirror(
        "seanmonstar/reqwest",
        "065a5ae5209d27d4f4e3c4409725672c49a8aa39",
        (("src/blocking", "src/async_impl"),),
    ),
    Mirror(
        "eternnoir/pyTelegramBotAPI",
        "74340413e9ee409a79d2c56eaadf518c907c206e",
        (
            ("telebot/__init__.py", "telebot/async_telebot.py"),
            ("telebot/apihelper.py", "telebot/asyncio_helper.py"),
        ),
        is_kept_out=True,
    ),
    Mirror(
        "mongodb/mongo-python-driver",
        "ebc4bffcc842464e48a3edbd04802d1a42bc818a",
        (("pymongo/synchronous", "pymongo/asynchronous"),),
        is_kept_out=True,
    ),
    Mirror(
        "psycopg/psycopg",
        "c079c37c959a89a8684a3d3858cbaff7e5543e71",
        tuple(
            (f"{name}.py", f"{name}_async.py")
            for name in (
                "psycopg/psycopg/connection",
                "psycopg/psycopg/cursor",
                "psycopg_pool/psycopg_pool/pool",
            )
        ),
        is_kept_out=True,
    ),
]


class Trial:
    """Works in a scratch folder, and adds only loose objects to the clone."""

    def __init__(self, mirror: Mirror, scratch: Path) -> None:
        self.mirror, self.scratch = mirror, scratch
        self.folder = history.folder_of(mirror.repository)
        tables = (
            f"[[mirror]]\npaths = {json.dumps([f'/{p}' for p in pair])}\n" for pair in mirror.sides
        )
        (scratch / "mirror.toml").write_text("".join(tables))

    def git(self, *arguments: str, text: str = "") -> str:
        people = {
            f"GIT_{who}_{what}": "bench"
            for who in ("AUTHOR", "COMMITTER")
            for what in ("NAME", "EMAIL")
        }
        environment = {**os.environ, **people, "GIT_INDEX_FILE": str(self.scratch / "index")}
        return os.fsdecode(
            subprocess.check_output(
                ["git", *arguments], cwd=self.folder, env=environment, input=text.encode()
            )
        )

    def clonefind(self, *arguments: str | Path, **refs: str) -> str:
        environment = {**os.environ, "CLONEFIND_CACHE_DIR": str(setup.STORE / "cache"), **refs}
        done = subprocess.run(
            [setup.clonefind(), *arguments],
            cwd=self.folder,
            env=environment,
            capture_output=True,
            check=True,
        )
        return done.stdout.decode()

    def tokens(self, version: str, path: str) -> list[str]:
        file = self.scratch / Path(path).name
        file.write_bytes(os.fsencode(self.git("cat-file", "blob", f"{version}:{path}")))
        return [
            token["text"]
            for token in json.loads(self.clonefind("tokens", file, "--format", "json"))["tokens"]
        ]

    def changed_files(self, commit: str) -> list[list[str]]:
        """For each side, those whose tokens changed."""
        rows = self.git("diff-tree", "-r", "--numstat", "--diff-filter=M", f"{commit}^", commit)
        sizes = {row[2]: row[:2] for row in (line.split("\t") for line in rows.splitlines())}
        paths = [p for p in sizes if p.endswith(SOURCES) and self.mirror.side_of(p) is not None]
        lines = sum(int(count) for path in paths for count in sizes[path])
        if (
            len(paths) > MOST_FILES
            or lines > MOST_LINES
            or len(set(map(self.mirror.side_of, paths))) < 2
        ):
            return [[], []]
        paths = [
            path for path in paths if self.tokens(f"{commit}^", path) != self.tokens(commit, path)
        ]
        return [[path for path in paths if self.mirror.side_of(path) == side] for side in (0, 1)]

    def lacking(self, old: str, new: str) -> list[Json]:
        flags = ["--no-twins", "--no-suspects", "--min-len", "5000", "--jobs", "1", "--exit-zero"]
        flags += [
            "--config",
            str(self.scratch / "mirror.toml"),
            "--format",
            "json",
            "--include-generated",
        ]
        report = self.clonefind("hook", *flags, PRE_COMMIT_FROM_REF=old, PRE_COMMIT_TO_REF=new)
        return list(json.loads(report)["twins"])

    def hidden(self, commit: str, paths: list[str]) -> Json:
        """What comes of a commit without its edits to some files."""
        self.git("read-tree", commit)
        self.git(
            "update-index", "--index-info", text=self.git("ls-tree", f"{commit}^", "--", *paths)
        )
        half = self.git(
            "commit-tree", "-p", f"{commit}^", "-m", "half", self.git("write-tree").strip()
        ).strip()
        twins = [t for t in self.lacking(f"{commit}^", half) if t["region"]["path"] in paths]
        result = {
            "half": half,
            "paths": paths,
            "caught": bool(twins),
            "offered": False,
            "equal": False,
        }
        if twins and all(twin["patch"] for twin in twins):
            # From the bottom up, so that the lines of the rest stay.
            for twin in sorted(twins, key=lambda twin: -twin["region"]["start"]["line"]):
                try:
                    self.git("apply", "--cached", "-C1", "--whitespace=nowarn", text=twin["patch"])
                except subprocess.CalledProcessError:
                    return result | {"offered": True}
            tree, patched = (
                self.git("write-tree").strip(),
                {twin["region"]["path"] for twin in twins},
            )
            is_equal = all(self.tokens(tree, path) == self.tokens(commit, path) for path in patched)
            return result | {"offered": True, "equal": is_equal, "tree": tree}
        return result


def cases(mirror: Mirror) -> list[Json]:
    """The latest commits that changed code on both sides. The hidden side takes turns."""
    found: list[Json] = []
    with setup.scratch() as scratch:
        trial, paths = Trial(mirror, Path(scratch)), [p for pair in mirror.sides for p in pair]
        for commit in trial.git(
            "rev-list", "--no-merges", "--min-parents=1", mirror.head, "--", *paths
        ).split():
            if len(found) < COMMITS and all(files := trial.changed_files(commit)):
                whole = {"commit": commit, "failed": bool(trial.lacking(f"{commit}^", commit))}
                found.append(whole | trial.hidden(commit, files[len(found) % 2]))
    return found


def run(halves: list[str]) -> None:
    def row(name: str, found: list[Json]) -> list[object]:
        columns = {"caught": "", "failed": "", "offered": "caught", "equal": "offered"}
        return [name, *(having(key, found, among) for key, among in columns.items())]

    setup.clonefind()
    for half in halves:
        mirrors = [mirror for mirror in MIRRORS if mirror.is_kept_out == (half == "kept-out")]
        with ProcessPoolExecutor() as pool:
            results = list(pool.map(cases, mirrors))
        rows = [
            row(mirror.repository, found) for mirror, found in zip(mirrors, results, strict=True)
        ]
        print_table(
            f"Mirrors ({half})",
            [
                "Project",
                "Caught with a side hidden",
                "Whole commits failed",
                "All patched",
                "Equal to the hidden",
            ],
            [*rows, row("**All**", [case for found in results for case in found])],
        )
