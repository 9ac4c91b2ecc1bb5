"""The candidates that weights are fitted on, each with its signs and with what became of it.

Only the projects that are meant for fitting are read.
"""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from . import history, merged, renames, replay, setup, slips, twins
from .replay import ALL_CANDIDATES
from .reports import Json

LABELS = setup.PROJECT / "benches" / "suspect-labels.tsv"
TYPICAL = setup.PROJECT / "tests" / "slips.txt"
SLIP = re.compile(r"«(.*?)\|(.*?)»")


@dataclass(frozen=True)
class Candidate:
    """It may be found in several `ways`, each with its own signs, and scores as the best."""

    project: str
    source: str
    ways: tuple[frozenset[str], ...]
    is_right: bool
    place: str


def without(candidates: Iterable[Candidate], vetoes: set[str]) -> list[Candidate]:
    kept = (replace(c, ways=tuple(w for w in c.ways if not w & vetoes)) for c in candidates)
    return [one for one in kept if one.ways]


def of_twin(project: str, source: str, twin: Json, is_right: bool, commit: str) -> Candidate:
    place = f"{commit} {twin['region']['path']}:{twin['region']['start']['line']}"
    return Candidate(project, source, (frozenset(twin["evidence"]),), is_right, place)


def of_suspect(project: str, source: str, one: Json, is_right: bool) -> Candidate:
    ways = tuple({frozenset(signs.split()) for _, signs in one["ways"]})
    return Candidate(project, source, ways, is_right, f"{one['path']}:{one['line']} {one['found']}")


def known_twins(repository: str, environment: dict[str, str]) -> list[Json]:
    """The twin that names each of a project's known cases, where one does."""
    found = []
    for case in (case for case in twins.read_cases() if case.repository == repository):
        fix, folder = case.first_fix, history.folder_of(repository)
        named = replay.twins_between(folder, f"{fix}^", fix, environment)
        found += [{"commit": fix, "twins": twins.near(case, named)[:1]}]
    return found


def twin_candidates() -> Iterator[Candidate]:
    sources = {"ordinary": replay.twins, "echoed": replay.echoed_twins, "known": known_twins}
    for source, measure in sources.items():
        for project, commits in replay.in_each(measure, list(history.FIT), ALL_CANDIDATES).items():
            for commit in commits:
                for twin in commit["twins"]:
                    yield of_twin(project, source, twin, twin.get("right", True), commit["commit"])


def in_linux(name: str, environment: dict[str, str]) -> list[Json]:
    return slips.by_place(setup.tree(name), [], environment)


def known_renames(half: str, environment: dict[str, str]) -> list[Json]:
    cases = [case for case in renames.read_cases() if case.half == half]
    return [
        one | {"project": case.pair.repository}
        for case in cases
        if merged.get_files(case.pair)
        for one in renames.suspects_at(case, environment)[:1]
    ]


def typical_slips() -> Iterator[Candidate]:
    """Those of the tests, as written and as mended."""
    for number, case in enumerate(TYPICAL.read_text().split("=== ")[1:]):
        heading, code = case.split("\n", 1)
        line = code[: code.index("«")].count("\n") + 1
        for group in (1, 2):
            with setup.scratch() as folder:
                Path(folder, heading.split()[0]).write_text(SLIP.sub(rf"\{group}", code))
                for one in slips.by_place(Path(folder), [], ALL_CANDIDATES):
                    is_it = (one["line"], one["found"]) == (line, SLIP.findall(code)[0][0])
                    yield of_suspect(f"typical {number}", "typical", one, is_it and group == 1)


def suspect_candidates() -> Iterator[Candidate]:
    yield from typical_slips()
    rows = csv.DictReader(LABELS.read_text().splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE)
    labels = {(r["repo"], r["path"], int(r["line"]), r["found"]): r["label"] for r in rows}
    projects = list(slips.heads("fit"))
    for project, found in replay.in_each(slips.in_tree, projects, ALL_CANDIDATES).items():
        for one in found:
            label = labels.get((project, one["path"], one["line"], one["found"].split("\n")[0]))
            yield of_suspect(project, "read" if label else "unread", one, label == "real")
    for project, found in replay.in_each(slips.confirmed, projects, ALL_CANDIDATES).items():
        yield from (of_suspect(project, "mined", one, True) for one in found)
    for one in replay.remembered(known_renames, "fit", ALL_CANDIDATES):
        yield of_suspect(one["project"], "known", one, True)
    for one in replay.remembered(in_linux, "c-fs", ALL_CANDIDATES):
        yield of_suspect("linux", "c-fs", one, False)
