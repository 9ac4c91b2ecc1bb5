"""How often a real function still matches itself after a formatter."""

import random
import shutil
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from .reports import Json, ask, print_table, source_files
from .setup import npm_package, python_tools, scratch, tree

FILES = 150
LARGEST_FILE = 60_000
SHORTEST_FUNCTION = 40
RUSTFMT = "rustfmt --edition 2021 --config "
CLANG_FORMAT = "clang-format -i --style="


@dataclass(frozen=True)
class Trial:
    tree: str
    suffixes: str
    command: str


TRIALS = [
    Trial("javascript", ".js .jsx", "prettier --write"),
    Trial("javascript", ".js .jsx", "prettier --write --no-semi --single-quote --print-width 50"),
    Trial("typescript", ".ts .tsx", "prettier --write"),
    Trial("typescript", ".ts .tsx", "prettier --write --no-semi --arrow-parens avoid"),
    Trial("python", ".py", "black -q"),
    Trial("python", ".py", "black -q --line-length 50"),
    Trial("rust", ".rs", RUSTFMT + "max_width=60"),
    Trial("rust", ".rs", RUSTFMT + "max_width=160,use_small_heuristics=Max"),
    Trial("c-fs", ".c", CLANG_FORMAT + "LLVM"),
    Trial("c-fs", ".c", CLANG_FORMAT + "GNU"),
    Trial("cpp", ".h .tcc", CLANG_FORMAT + "Google"),
]


def functions(path: Path) -> list[list[Json]]:
    """The tokens of each outermost definition that has a body."""
    found: list[list[Json]] = []
    depth = 0
    for token in ask("tokens", path)["tokens"]:
        if "definition-start" in token["marks"]:
            found.extend([[]] * (depth == 0))
            depth += 1
        if depth:
            found[-1].append(token)
        depth -= "definition-end" in token["marks"]
    return [
        tokens
        for tokens in found
        if len(tokens) >= SHORTEST_FUNCTION and any(token["role"] == "logic" for token in tokens)
    ]


def spelling(tokens: list[Json]) -> str:
    """Names and static symbols as they are. Each literal is a number, by its first appearance."""
    numbers: dict[str, int] = {}

    def spell(token: Json) -> str:
        text = str(token.get("symbol", token["text"]))
        is_literal = token["class"] in ("number", "string")
        return f"#{numbers.setdefault(text, len(numbers))}" if is_literal else text

    return " ".join(map(spell, tokens))


def shared_start(a: str, b: str) -> int:
    return sum(1 for _ in takewhile(bool, map(str.__eq__, a, b)))


def outcomes(before: Path, after: Path) -> list[bool]:
    """For each function: does the formatted file have one at distance 0 from all of it?"""
    formatted = [spelling(tokens) for tokens in functions(after)]
    own = [spelling(tokens) for tokens in functions(before)]
    for lost in (function for function in own if function not in formatted):
        same, closest = max(((shared_start(lost, f), f) for f in formatted), default=(0, ""))
        around = slice(max(0, same - 50), same + 40)
        print(f"{before.name}: `{lost[around]}` became `{closest[around]}`", file=sys.stderr)
    return [function in formatted for function in own]


def program(name: str) -> list[str]:
    if name == "prettier":
        return ["node", str(npm_package("prettier@3.6.2") / "bin" / "prettier.cjs")]
    return [shutil.which(name, path=python_tools()) or name]


def measure(trial: Trial, seed: int) -> list[object]:
    suffixes, (name, *flags) = trial.suffixes.split(), trial.command.split()
    files = [
        file
        for file in source_files(tree(trial.tree))
        if file.suffix in suffixes and file.stat().st_size < LARGEST_FILE
    ]
    files = random.Random(seed).sample(files, min(FILES, len(files)))
    with scratch() as folder:
        copies = [Path(folder, f"{index}{file.suffix}") for index, file in enumerate(files)]
        for file, copy in zip(files, copies, strict=True):
            shutil.copyfile(file, copy)
        # A file that the formatter refuses or leaves alone says nothing, and is not counted.
        subprocess.run(
            [*program(name), *flags, *copies],
            capture_output=True,
            check=False,
        )
        pairs = [
            (file, copy)
            for file, copy in zip(files, copies, strict=True)
            if file.read_bytes() != copy.read_bytes()
        ]
        with ThreadPoolExecutor() as pool:
            whole = [one for all in pool.map(lambda pair: outcomes(*pair), pairs) for one in all]
    if not whole:
        sys.exit(f"`{trial.command}` changed no file")
    share = f"{100 * sum(whole) / len(whole):.1f}%"
    return [trial.tree, f"`{trial.command}`", len(whole), share]


def run(seed: int) -> None:
    def rows() -> Iterator[list[object]]:
        return (measure(trial, seed) for trial in TRIALS)

    print_table("After a formatter", ["Tree", "Formatter", "Functions", "Match whole"], rows())
