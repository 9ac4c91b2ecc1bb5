"""How often a patch equals what maintainers wrote.

A case is a commit that edited two similar functions alike. One of the two edits is hidden, and the patch
that clonefind offers for that function is compared with it.
"""

import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import combinations, islice
from pathlib import Path

from . import history, replay, setup
from .formatters import functions
from .history import Commit, Hunk, tokens
from .reports import Json, print_table
from .twins import git

CASES_PER_PROJECT = 40
MOST_FILES = 8
MOST_HUNKS = 30
LEAST_LIKENESS = 0.7
NAME = ("-c", "user.name=bench", "-c", "user.email=bench@example.com")


@dataclass
class Edited:
    """A function before a commit, with the commit's hunks in it and in the rest of its file."""

    path: str
    lines: range
    source: list[str]
    hunks: list[Hunk]
    others: list[Hunk]

    def text(self, hunks: list[Hunk], lines: range) -> str:
        edited = self.source[lines.start - 1 : lines.stop - 1]
        for hunk in sorted(hunks, key=lambda hunk: -hunk.old_line):
            start = hunk.old_line - lines.start
            edited[start : start + len(hunk.removed)] = hunk.added
        return "\n".join(edited)

    def file(self, hunks: list[Hunk]) -> str:
        return self.text(hunks, range(1, len(self.source) + 1))

    def old(self) -> list[str]:
        return tokens(self.text([], self.lines))

    def changes(self) -> list[str]:
        """The tokens that go and come, in order."""
        old, new = self.old(), tokens(self.text(self.hunks, self.lines))
        blocks = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
        changed = [["-", *old[a:b], "+", *new[c:d]] for tag, a, b, c, d in blocks if tag != "equal"]
        return [token for block in changed for token in block]


def are_alike(one: list[Hunk], other: list[Hunk]) -> bool:
    edits = history.token_edit(one), history.token_edit(other)
    return history.has_most_of(*edits) and history.has_most_of(*reversed(edits))


def edited_functions(folder: Path, commit: Commit, path: str) -> Iterator[Edited]:
    text = git(folder, "cat-file", "blob", f"{commit.parent}:{path}")
    with setup.scratch() as scratch:
        copy = Path(scratch, Path(path).name)
        copy.write_text(text)
        bounds = [(one[0]["start"]["line"], one[-1]["end"]["line"]) for one in functions(copy)]
    for first, last in bounds:
        hunks = [
            hunk
            for hunk in commit.files[path]
            if first + (not hunk.removed) <= hunk.old_line <= last + 1 - max(len(hunk.removed), 1)
        ]
        if history.token_edit(hunks) and last - first < 300:
            others = [hunk for hunk in commit.files[path] if hunk not in hunks]
            edited = Edited(path, range(first, last + 1), text.split("\n"), hunks, others)
            if tokens(edited.text(hunks, edited.lines)):
                yield edited


def pair_in(folder: Path, commit: Commit) -> tuple[Edited, Edited] | None:
    hunks = [(path, hunk) for path, all in commit.files.items() for hunk in all]
    if len(commit.files) > MOST_FILES or len(hunks) > MOST_HUNKS:
        return None
    alike = [(a[0], b[0]) for a, b in combinations(hunks, 2) if are_alike([a[1]], [b[1]])]
    paths = sorted({path for pair in alike for path in pair})
    edited = [one for path in paths for one in edited_functions(folder, commit, path)]
    for one, other in combinations(edited, 2):
        if are_alike(one.hunks, other.hunks) and (
            SequenceMatcher(None, one.old(), other.old(), autojunk=False).ratio() >= LEAST_LIKENESS
        ):
            return one, other
    return None


def is_same_edit(one: Edited, other: Edited) -> bool:
    """Whether the two edits are equal, but for names that the two functions already differ in."""
    first, second = one.changes(), other.changes()
    old = set(one.old()), set(other.old())
    pairs = set(zip(first, second, strict=False))
    return (
        len(first) == len(second)
        and len(pairs) == len(set(first)) == len(set(second))
        and all(a == b or (a in old[0] and b in old[1] and a.isidentifier()) for a, b in pairs)
    )


def with_one_hidden(folder: Path, commit: Commit, shown: Edited, hidden: Edited) -> Json:
    """A case. `half` is the commit without the hidden edit, and `lines` are that function's there."""
    with setup.scratch() as scratch:
        index = Path(scratch, "index")
        git(folder, "read-tree", commit.id, index=index)
        blob = git(folder, "hash-object", "-w", "--stdin", text=hidden.file(hidden.others)).strip()
        git(folder, "update-index", "--cacheinfo", f"100644,{blob},{hidden.path}", index=index)
        tree = git(folder, "write-tree", "--missing-ok", index=index).strip()
    above = [hunk for hunk in hidden.others if hunk.old_line <= hidden.lines.start]
    shift = sum(len(hunk.added) - len(hunk.removed) for hunk in above)
    return {
        "commit": commit.id,
        "parent": commit.parent,
        "half": git(folder, *NAME, "commit-tree", tree, "-p", commit.parent, "-m", "half").strip(),
        "path": hidden.path,
        "lines": [hidden.lines.start + shift, hidden.lines.stop + shift],
        "is_same": is_same_edit(shown, hidden),
    }


def cases(repository: str) -> list[Json]:
    """Mined only once, and without the search for twins."""
    folder, file = (
        history.folder_of(repository),
        history.FOLDER / f"{history.HEADS[repository]}.json",
    )
    if not file.exists():
        pairs = ((commit, pair_in(folder, commit)) for commit in history.commits(repository))
        made = (with_one_hidden(folder, commit, *pair) for commit, pair in pairs if pair)
        file.write_text(json.dumps(list(islice(made, CASES_PER_PROJECT))))
    return list(json.loads(file.read_text()))


def tried(folder: Path, case: Json) -> Json:
    path = case["path"]
    named = [
        twin
        for twin in replay.twins_between(folder, case["parent"], case["half"])
        if twin["region"]["path"] == path
        and twin["region"]["start"]["line"] in range(*case["lines"])
    ]
    case = case | {"twins": named[:1]}
    if not named or not named[0]["patch"]:
        return case
    with setup.scratch() as scratch:
        index = Path(scratch, "index")
        git(folder, "read-tree", case["half"], index=index)
        try:
            git(folder, "apply", "--cached", index=index, text=named[0]["patch"])
        except subprocess.CalledProcessError:
            return case | {"is_equal": False}
        patched = git(folder, "cat-file", "blob", f":{path}", index=index)
    written = git(folder, "cat-file", "blob", f"{case['commit']}:{path}")
    return case | {"is_equal": tokens(patched) == tokens(written)}


def patches(repository: str) -> list[Json]:
    return [tried(history.folder_of(repository), case) for case in cases(repository)]


def run(halves: dict[str, dict[str, str]]) -> None:
    def row(half: str, repositories: list[str]) -> list[object]:
        results = replay.in_each(patches, repositories)
        every = [case for all in results.values() for case in all]
        same = [case for case in every if case["is_same"]]
        offered = [
            [case["is_equal"] for case in some if "is_equal" in case] for some in (same, every)
        ]
        equal = (replay.share(sum(some), len(some)) for some in offered)
        named = replay.having("twins", same)
        return [half, len(every), named, len(offered[0]), *equal]

    print_table(
        "Patches against a hidden edit",
        ["Projects", "Cases", "Named, if the same edit", "Patched", "Equal there", "Equal in all"],
        (row(half, list(repositories)) for half, repositories in halves.items()),
    )
