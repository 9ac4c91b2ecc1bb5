"""Draws groups to label, counts the labels, and counts regions that cross a function's end."""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from . import order
from .merged import peer_groups
from .reports import Json, ask, print_table, regions
from .setup import PROJECT, STORE, tree

LABELS = PROJECT / "benches" / "labels.tsv"
LONGEST_LISTING = 40
FUNCTION_HEADS = {".c": r"()\{$", ".h": r"()\{$", ".rs": r"(\s*)(?:[a-z()]+ )*fn \w"}
# No rule for templates was chosen on these.
WITH_TEMPLATES = {
    "huggingface/chat-ui": "c100c162fcc3e2347a5b716a4f8b79ea8ead25b2",
    "koel/koel": "41cab99feeaf59b139699403fdfd41f0a280fb39",
    "laravelio/laravel.io": "0c7cd44132bb3078d9dbc4b6bd994075a1fb23a1",
}
TEMPLATE_GROUPS = 25


def listing(root: Path, region: Json) -> str:
    code = (root / region["path"]).read_bytes()[region["start"]["offset"] : region["end"]["offset"]]
    place = f"{region['path']}:{region['start']['line']}"
    return shortened(place, code.decode(errors="replace").splitlines())


def shortened(place: str, code: list[str]) -> str:
    lines = [line.strip() for line in code if line.strip()]
    more = [f"... and {len(lines) - LONGEST_LISTING} more lines"] * (len(lines) > LONGEST_LISTING)
    return "\n".join([f"--- {place}", *lines[:LONGEST_LISTING], *more])


def print_sample(name: str, size: int, seed: int, with_gaps: bool) -> None:
    """Prints each group's reference and one copy, drawn at random."""
    report, rng = ask(tree(name), "--max-gap", "30" if with_gaps else "0"), random.Random(seed)
    copies = [
        [c for c in group["copies"] if c["gaps"] or not with_gaps] for group in report["groups"]
    ]
    groups = [(group, own) for group, own in zip(report["groups"], copies, strict=True) if own]
    for group, own in rng.sample(groups, min(size, len(groups))):
        print(f"\n=== {group['id']} ({group['reference']['tokens']} tokens)")
        for region in (group["reference"], rng.choice(own)["region"]):
            print(listing(Path(report["root"]), region))


def is_in_markup(root: Path, region: Json) -> bool:
    start = (root / region["path"]).read_bytes()[region["start"]["offset"] :]
    is_component = region["path"].endswith((".vue", ".svelte"))
    return region["path"].endswith(".blade.php") or (is_component and start[:1] in b"<{")


def print_template_sample(seed: int) -> None:
    rng = random.Random(seed)
    for repository, commit in WITH_TEMPLATES.items():
        root = order.cloned(repository, STORE / "plain")
        order.git(root, "checkout", "-q", commit, "--", ".")
        groups = [one for one in ask(root)["groups"] if is_in_markup(root, one["reference"])]
        print(f"\n{repository}: {len(groups)} groups")
        for group in rng.sample(groups, min(TEMPLATE_GROUPS, len(groups))):
            print(f"\n=== {group['id']} ({group['reference']['tokens']} tokens)")
            for region in (group["reference"], rng.choice(group["copies"])["region"]):
                print(listing(root, region))


def print_peer_sample(name: str, size: int, seed: int, ratio: float) -> None:
    """The same for the pairs of functions that jscpd calls similar."""
    pairs = peer_groups(tree(name), f"--similarity={ratio}", "--kind", "ast")
    print(f"{len(pairs)} pairs")
    for pair in random.Random(seed).sample(pairs, min(size, len(pairs))):
        print("\n=== " + " ".join(f"{side.path.name}:{side.first}" for side in pair))
        for side in pair:
            lines = side.path.read_text(errors="replace").split("\n")[side.first - 1 : side.last]
            print(shortened(f"{side.path.name}:{side.first}", lines))


def print_labels() -> None:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for line in LABELS.read_text().splitlines()[1:]:
        sample, _, label, *_ = line.split("\t")
        counts[sample][label] += 1
    rows = (
        [sample, count.total(), count["act"] + count["routine"], count["act"]]
        for sample, count in counts.items()
    )
    print_table(
        "Model-labelled precision", ["Sample", "Groups", "Duplicated code", "Substantial"], rows
    )


def function_lines(path: Path) -> list[range]:
    """Bodies by indentation alone, so that the count does not lean on clonefind's own bounds."""
    lines = path.read_text(errors="replace").split("\n")
    bodies = []
    for first, line in enumerate(lines):
        head = re.match(FUNCTION_HEADS.get(path.suffix, "(?!)"), line)
        if head and not line.endswith((";", "}")):
            closers = (
                last for last in range(first, len(lines)) if lines[last].startswith(head[1] + "}")
            )
            bodies.append(range(first + 1, next(closers, first) + 1))
    return bodies


def crossings(name: str) -> Iterator[bool]:
    """For each region: does it start inside one function and end inside a later one?"""
    report = ask(tree(name))
    bodies: dict[str, list[range]] = {}
    for region in (region for group in report["groups"] for region in regions(group)):
        if region["path"] not in bodies:
            bodies[region["path"]] = function_lines(Path(report["root"], region["path"]))
        first, last = region["start"]["line"], region["end"]["line"]
        left = [body for body in bodies[region["path"]] if body.start < first <= body.stop < last]
        entered = [
            body for body in bodies[region["path"]] if first < body.start <= last < body.stop
        ]
        touched = [
            body for body in bodies[region["path"]] if body.start <= last and first <= body.stop
        ]
        yield bool(left or entered) and any(a.stop < b.start for a in touched for b in touched)


def print_crossings(trees: list[str]) -> None:
    def row(name: str) -> list[object]:
        flags = list(crossings(name))
        return [name, sum(flags), len(flags), f"{100 * sum(flags) / len(flags):.2f}%"]

    print_table(
        "Regions that hold part of one function and some of another",
        ["Tree", "Such regions", "Regions", "Share"],
        map(row, trees),
    )
