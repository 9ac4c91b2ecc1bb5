"""The languages without a parser, on real files: lexemes beside Pygments, and renamed pastes."""

import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from pygments.lexers import get_lexer_by_name
from pygments.token import Comment, Error, Name, Number, String
from pygments.token import is_token_subtype as is_kind

from . import order, setup
from .formatters import functions
from .reports import Json, ask, print_table, regions, source_files

# Each language's lexer in Pygments, suffixes and projects.
LANGUAGES = {
    "clojure": ("clojure", ".clj .cljc .cljs", "metosin/reitit"),
    "cmake": ("cmake", ".cmake", "assimp/assimp curl/curl libgit2/libgit2 libsdl-org/SDL"),
    "css": ("css", ".css", "backdrop/backdrop"),
    "elixir": ("elixir", ".ex .exs", "elixir-ecto/ecto"),
    "erlang": ("erlang", ".erl", "erlang/rebar3"),
    "fortran": ("fortran", ".f90", "fortran-lang/fpm"),
    "fsharp": ("fsharp", ".fs", "fsprojects/FSharpPlus"),
    "glsl": ("glsl", ".glsl", "patriciogonzalezvivo/lygia"),
    "groovy": ("groovy", ".groovy", "nextflow-io/nextflow"),
    "haskell": ("haskell", ".hs", "PostgREST/postgrest"),
    "hlsl": ("hlsl", ".hlsl", "patriciogonzalezvivo/lygia"),
    "julia": ("julia", ".jl", "JuliaStats/Distributions.jl"),
    "less": ("less", ".less", "Semantic-Org/Semantic-UI-LESS ant-design/ant-design-mobile"),
    "lua": ("lua", ".lua", "luanti-org/luanti"),
    "matlab": ("matlab", ".m", "chebfun/chebfun"),
    "nim": ("nim", ".nim", "mratsim/Arraymancer"),
    "objective-c": ("objective-c", ".m", "SDWebImage/SDWebImage libsdl-org/SDL"),
    "ocaml": ("ocaml", ".ml .mli", "ocsigen/lwt"),
    "pascal": ("delphi", ".pas", "jrsoftware/issrc"),
    "perl": ("perl", ".pm .t", "mojolicious/mojo"),
    "powershell": ("powershell", ".ps1", "pester/Pester"),
    "r": ("r", ".R", "tidyverse/dplyr"),
    "scss": ("scss", ".scss", "google/ExoPlayer eslint/eslint"),
    "solidity": ("solidity", ".sol", "OpenZeppelin/openzeppelin-contracts"),
    "sql": ("sql", ".sql", "pgpartman/pg_partman launchbadge/sqlx"),
    "systemverilog": ("systemverilog", ".sv", "lowRISC/ibex"),
    "terraform": (
        "terraform",
        ".tf",
        "terraform-google-modules/terraform-google-kubernetes-engine",
    ),
    "verilog": ("verilog", ".v", "alexforencich/verilog-ethernet"),
    "vhdl": ("vhdl", ".vhd", "VUnit/vunit"),
    "visual-basic": ("vb.net", ".vb", "staxrip/staxrip"),
    "wgsl": ("wgsl", ".wgsl", "gfx-rs/wgpu"),
    "zig": ("zig", ".zig", "tigerbeetle/tigerbeetle"),
}
FILES = 100
LARGEST_FILE = 60_000
PASTES = 60
VARIABLES = 3
# A paste is found if regions cover this share of it.
COVERED = 0.7
CODE, COMMENT, STRING, EITHER = b"c#s?"
# Those of Julia and Elixir, which are comments to clonefind.
DOCSTRING = re.compile(b'(?ms)(^|@\\w*doc (~.)?)""".*?"""')
QUOTE = re.compile(b"[\"'`]")


def sample(language: str, seed: int) -> list[Path]:
    _, suffixes, projects = LANGUAGES[language]
    paths = []
    for repository in projects.split():
        folder = order.cloned(repository, setup.STORE / "plain")
        names = order.git(folder, "ls-tree", "-rz", "--name-only", "HEAD").split("\0")
        names = [name for name in names if Path(name).suffix in suffixes.split()]
        order.git(
            folder, "checkout", "-q", "HEAD", "--", *{f"*{Path(name).suffix}" for name in names}
        )
        paths += [folder / name for name in names]
    paths = [path for path in paths if 0 < path.stat().st_size <= LARGEST_FILE]
    return random.Random(seed).sample(paths, min(FILES, len(paths)))


def kinds_by_pygments(language: str, text: str) -> bytes:
    """For each byte, what it is part of. Which of these count as strings is a matter of taste."""
    open_to_taste = (Comment.Preproc, Comment.PreprocFile, String.Symbol, String.Doc, Error)
    kinds = bytearray()
    for _, kind, piece in get_lexer_by_name(LANGUAGES[language][0]).get_tokens_unprocessed(text):
        is_quoted_name = (is_kind(kind, Name) or is_kind(kind, Number)) and QUOTE.search(
            piece.encode()
        )
        if is_quoted_name or any(
            is_kind(kind, other) for other in (*open_to_taste, String.Interpol)
        ):
            own = EITHER
        else:
            own = COMMENT if is_kind(kind, Comment) else STRING if is_kind(kind, String) else CODE
        kinds += bytes([own]) * len(piece.encode())
    # Nor is a bare word one, such as an argument in CMake.
    source = text.encode()
    for run in re.finditer(b"s+", bytes(kinds)):
        if not QUOTE.search(source, *run.span()):
            kinds[run.start() : run.end()] = bytes([EITHER]) * len(run[0])
    for docstring in DOCSTRING.finditer(source):
        kinds[docstring.start() : docstring.end()] = bytes([EITHER]) * len(docstring[0])
    return bytes(kinds)


def disagreement(text: bytes, tokens: list[Json], theirs: bytes) -> int | None:
    """The first letter or digit on which the two differ. Code inside a string is part of it."""
    ours = bytearray([COMMENT]) * len(text)
    for token in tokens:
        start, end = token["start"]["offset"], token["end"]["offset"]
        own = STRING if token["class"] == "string" or QUOTE.search(text, start, end) else CODE
        inside = theirs[start:end]
        is_literal = own == STRING and (
            STRING in inside or EITHER in inside or token["class"] != "string"
        )
        if is_literal and COMMENT not in inside:
            own = EITHER
        ours[start:end] = bytes([own]) * (end - start)
    for at, (own, other) in enumerate(zip(ours, theirs, strict=False)):
        if own != other and EITHER not in (own, other) and text[at : at + 1].isalnum():
            return at
    return None


def renamed(function: str, tokens: list[Json]) -> str:
    """With another name, and others for its commonest variables. Calls and members stay."""
    texts = ["", *(token["text"] for token in tokens), ""]
    names = [(at, token["text"]) for at, token in enumerate(tokens) if token["class"] == "name"]
    kept = {name for at, name in names if texts[at] in (".", "->") or texts[at + 2] == "("}
    counts = Counter(name for _, name in names if name not in kept)
    is_titled = any(token["class"] == "string" for token in tokens[:3])
    own = [] if is_titled else [name for _, name in names[:1]]
    chosen = {*own, *(name for name, count in counts.most_common(VARIABLES) if count > 1)}
    text, first = function.encode(), tokens[0]["start"]["offset"]
    for token in reversed(tokens):
        if token["class"] == "name" and token["text"] in chosen:
            end = token["end"]["offset"] - first
            text = text[:end] + b"2" + text[end:] if text[end - 1 : end].isalnum() else text
    return text.decode()


def found_pastes(language: str, folder: Path, chance: random.Random) -> Iterator[bool]:
    files = [path for path in source_files(folder) if path.suffix != ".toml"]
    all_functions = [(path, tokens) for path in files for tokens in functions(path)]
    pastes: dict[str, tuple[str, int, set[int]]] = {}
    for path, tokens in chance.sample(all_functions, min(PASTES, len(all_functions))):
        start, end = tokens[0]["start"], tokens[-1]["end"]
        function = path.read_bytes()[start["offset"] : end["offset"]].decode()
        paste = " " * (start["column"] - 1) + renamed(function, tokens) + "\n"
        name = f"paste{len(pastes)}{path.suffix}"
        (folder / name).write_text(paste)
        pastes[name] = (f"{path.name}:{start['line']}", len(paste.encode()), set[int]())
    for group in ask(folder, "--languages", language, "--include-generated", "--no-cache")[
        "groups"
    ]:
        for region in (region for region in regions(group) if region["path"] in pastes):
            pastes[region["path"]][2].update(
                range(region["start"]["offset"], region["end"]["offset"])
            )
    for place, size, covered in pastes.values():
        if len(covered) < COVERED * size:
            print(f"{language}: the paste of {place} is missed", file=sys.stderr)
        yield len(covered) >= COVERED * size


def row(language: str, seed: int) -> list[object]:
    paths, agreed, suffixes = sample(language, seed), 0, LANGUAGES[language][1].split()
    with setup.scratch() as name:
        folder = Path(name, "files")
        folder.mkdir()
        for number, path in enumerate(paths):
            text = path.read_text(encoding="utf-8-sig", errors="replace") + "\n"
            copy = folder / f"{number}-{path.name}"
            copy.write_text(text)
            tokens = ask("tokens", copy, "--lang", language)["tokens"]
            at = disagreement(text.encode(), tokens, kinds_by_pygments(language, text))
            agreed += at is None
            if at is not None:
                near = text.encode()[max(0, at - 50) : at], text.encode()[at : at + 30]
                print(f"{language}: {path.name} differs at {near}", file=sys.stderr)
        known = ask(folder, "--languages", "all", "--include-generated", "--no-cache")["summary"][
            "files"
        ]
        mapped = "".join(f'{suffix[1:]} = "{language}"\n' for suffix in suffixes)
        (folder / "clonefind.toml").write_text(f"[extensions]\n{mapped}")
        found = list(found_pastes(language, folder, random.Random(seed)))
    return [language, len(paths), known, agreed, f"{sum(found)} of {len(found)}"]


if __name__ == "__main__":
    header = [
        "Language",
        "Files",
        "Known by name or content",
        "Agree with Pygments",
        "Pastes found",
    ]
    rows = (row(language, int(sys.argv[1])) for language in sys.argv[2:] or LANGUAGES)
    print_table("Languages without a parser", header, rows)
