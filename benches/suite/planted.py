"""Recall: pastes real functions with every name changed and some edits, and looks for them."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from .reports import Json, ask, print_table, regions, source_files
from .setup import scratch, tree

SHORTEST, LONGEST = 50, 160
PASTES = 400
FUNCTIONS_PER_FILE = 3
# A paste counts as found if one region covers this much of what it shares with its original.
COVERAGE = 0.8
SWAPS = [["+", "-"], ["==", "!="], ["&&", "||"], ["+=", "-="], ["true", "false"]]


@dataclass(frozen=True)
class Token:
    text: str
    kind: str
    line: int
    starts_statement: bool
    is_inserted: bool = False


@dataclass(frozen=True)
class Function:
    path: Path
    start: int
    end: int
    tokens: list[Token]


Edit = Callable[[list[Token], random.Random], list[Token] | None]


def functions_in(path: Path) -> Iterator[Function]:
    rows = ask("tokens", path)["tokens"]
    opened: list[int] = []
    for index, row in enumerate(rows):
        if "definition-start" in row["marks"]:
            opened.append(index)
        if "definition-end" in row["marks"]:
            inside = rows[opened.pop() : index + 1]
            if SHORTEST <= len(inside) <= LONGEST and is_function([r["text"] for r in inside]):
                tokens = [
                    Token(
                        r["text"], r["class"], r["start"]["line"], "statement-start" in r["marks"]
                    )
                    for r in inside
                ]
                yield Function(path, inside[0]["start"]["offset"], row["end"]["offset"], tokens)


def is_function(texts: list[str]) -> bool:
    """Goes by text, so that the choice does not lean on what the noise rules think of it."""
    head = texts[: texts.index("{")] if "{" in texts else []
    is_other = "fn" not in head and {"=", "!", "#define", "enum", "pub"} & set(head)
    return "(" in head and texts[-1] == "}" and not is_other


def sample_functions(folder: Path, rng: random.Random) -> list[Function]:
    files = source_files(folder)
    skipped = {file["path"] for file in ask(folder)["skipped"]}
    chosen: list[Function] = []
    for path in rng.sample(files, len(files)):
        if path.relative_to(folder).as_posix() not in skipped:
            found = list(functions_in(path))
            chosen += rng.sample(found, min(len(found), FUNCTIONS_PER_FILE))
        if len(chosen) >= PASTES:
            break
    return chosen[:PASTES]


def renamed(tokens: list[Token], prefix: str) -> list[Token]:
    numbers: dict[str, int] = {}

    def rename(token: Token) -> Token:
        sigil = token.text[0] if token.text[0] in "'$" else ""
        return replace(token, text=f"{sigil}{prefix}{numbers.setdefault(token.text, len(numbers))}")

    return [rename(token) if token.kind == "name" else token for token in tokens]


def edit_tokens(tokens: list[Token], count: int, rng: random.Random) -> list[Token]:
    """Swaps an operator, or breaks one use of a name, or turns a literal into a name."""
    texts = [token.text for token in tokens]
    choices = {}
    for index, token in enumerate(tokens):
        is_repeated_name = (
            token.kind == "name" and token.text[0].isalpha() and texts.count(token.text) > 1
        )
        if is_repeated_name or token.kind in ("number", "string"):
            choices[index] = f"edited{index}"
        for pair in SWAPS:
            if token.text in pair:
                choices[index] = pair[1 - pair.index(token.text)]
    edited = list(tokens)
    for index in rng.sample(sorted(choices), min(count, len(choices))):
        edited[index] = replace(tokens[index], text=choices[index])
    return edited


def simple_statements(tokens: list[Token]) -> list[slice]:
    found = []
    for start, token in enumerate(tokens):
        if start and token.starts_statement and tokens[start - 1].text in ("{", "}", ";"):
            texts = [token.text for token in tokens[start : start + 20]]
            length = texts.index(";") + 1 if ";" in texts else 0
            if length >= 4 and not {"{", "}", "for", "case", "default"} & set(texts[:length]):
                found.append(slice(start, start + length))
    return found


def edit_statements(insert: bool, delete: bool, donors: list[list[Token]]) -> Edit:
    """One token, and two statements that are not neighbours. None if no clone would be left."""

    def edit(tokens: list[Token], rng: random.Random) -> list[Token] | None:
        places = simple_statements(tokens)
        pairs = [(a, b) for a in places for b in places if a.stop + (1 if delete else 0) <= b.start]
        if not pairs:
            return None
        edited = edit_tokens(tokens, 1, rng)
        for place in reversed(rng.choice(pairs)):
            donor = renamed(rng.choice(donors), f"new{place.start}_") if insert else []
            line = tokens[place.start].line
            added = [replace(token, line=line, is_inserted=True) for token in donor]
            edited[place.start : place.stop if delete else place.start] = added
        shared = sum(not token.is_inserted for token in edited)
        return edited if shared >= max(SHORTEST, 0.75 * min(len(tokens), len(edited))) else None

    return edit


def write_paste(tokens: list[Token], path: Path) -> list[int]:
    """Returns the offsets of the tokens that come from the original."""
    text = b"class Pasted {\n" if path.suffix == ".java" else b""
    offsets = []
    for previous, token in zip([tokens[0], *tokens], tokens, strict=False):
        text += b" " if token.line == previous.line else b"\n"
        if not token.is_inserted:
            offsets.append(len(text))
        text += token.text.encode()
    path.write_bytes(text + (b"\n}\n" if path.suffix == ".java" else b"\n"))
    return offsets


def recall(folder: Path, functions: list[Function], edit: Edit, flags: list[str], seed: int) -> str:
    rng = random.Random(seed)
    with scratch() as name:
        pastes = []
        for number, function in enumerate(functions):
            tokens = edit(renamed(function.tokens, f"p{number}_"), rng)
            if tokens is not None:
                path = Path(name).resolve() / f"paste{number}{function.path.suffix}"
                pastes.append((function, path, write_paste(tokens, path)))
        report = ask(folder, name, *flags)
        reported: dict[Path, list[range]] = defaultdict(list)
        for region in (region for group in report["groups"] for region in regions(group)):
            reported[path_of(report, region)].append(
                range(region["start"]["offset"], region["end"]["offset"])
            )
    found = sum(
        any(sum(at in span for at in offsets) >= COVERAGE * len(offsets) for span in reported[path])
        and any(
            span.start < function.end and function.start < span.stop
            for span in reported[function.path.resolve()]
        )
        for function, path, offsets in pastes
    )
    return f"{100 * found / len(pastes):.1f}% of {len(pastes)}"


def path_of(report: Json, region: Json) -> Path:
    return Path(report["root"], region["path"]).resolve()


def measure(name: str, seed: int) -> list[str]:
    folder = tree(name)
    functions = sample_functions(folder, random.Random(seed))
    donors = [f.tokens[place] for f in functions for place in simple_statements(f.tokens)]

    def with_tokens(count: int) -> Edit:
        return lambda tokens, rng: edit_tokens(tokens, count, rng)

    kinds = [(True, False), (False, True), (True, True)]
    gapped = [edit_statements(insert, delete, donors) for insert, delete in kinds]
    return [
        name,
        *(recall(folder, functions, with_tokens(count), [], seed) for count in range(3)),
        *(recall(folder, functions, edit, ["--max-gap", "30"], seed) for edit in gapped),
    ]


def run(trees: list[str], seed: int) -> None:
    header = ["Tree", "0 edits", "1 edit", "2 edits", "Inserted", "Deleted", "Rewritten"]
    print_table("Planted clones found", header, (measure(name, seed) for name in trees))
