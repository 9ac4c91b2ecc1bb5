"""Goes from the lists of cases to the files of weights. It needs numpy."""

import tomllib
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from . import examples, setup
from .examples import Candidate
from .regression import FOLDS, Example, Table
from .replay import share
from .reports import print_table

Points = dict[str, int]
Scored = list[tuple[int, Candidate]]

# The best way to find a candidate depends on the points, so the two are found in turns.
ROUNDS = 2
LEAST_GAIN = 0.001
MOST_IN_C_FS = 100
LEAST_JUDGED = 15
# No suspect is likely without this sign, so it gets no points for that.
NEEDED = "balanced"
# Too few suspects have been read to weigh these as well.
ONLY_FOR_LISTING = frozenset(
    ["same-change", "renamed-twice", "before-any-rename", "same-owner", "inconsistent"]
)


@dataclass(frozen=True)
class Model:
    """`sources` weighs the candidates of each, and `threshold` gives the score to reach."""

    file: str
    candidates: Callable[[], Iterable[Candidate]]
    sources: dict[str, float]
    most_signs: int
    threshold: Callable[[Scored], int]
    ignored: frozenset[str] = frozenset()


def lowest_score(scored: Scored, sources: set[str], least_right: float) -> int:
    """The lowest at which that share of some sources' candidates is right."""
    own = [(score, one.is_right) for score, one in scored if one.source in sources]

    def is_enough(limit: int) -> bool:
        kept = [is_right for score, is_right in own if score >= limit]
        return len(kept) >= LEAST_JUDGED and sum(kept) >= least_right * len(kept)

    return min(filter(is_enough, {score for score, _ in own}))


def for_twins(scored: Scored) -> int:
    return lowest_score(scored, {"ordinary"}, 0.19)


def for_listing(scored: Scored) -> int:
    in_linux = sorted((score for score, one in scored if one.source == "c-fs"), reverse=True)
    return in_linux[MOST_IN_C_FS] + 1


def for_likely(scored: Scored) -> int:
    """One that nobody has read counts as wrong."""
    possible = [(score, one) for score, one in scored if any(NEEDED in way for way in one.ways)]
    return lowest_score(possible, {"read", "unread"}, 0.75)


MODELS = [
    Model(
        "twins/weights.toml",
        examples.twin_candidates,
        {"ordinary": 1, "echoed": 1, "known": 6},
        12,
        for_twins,
    ),
    Model(
        "suspects/weights.toml",
        examples.suspect_candidates,
        {"read": 0.3, "unread": 0.05, "c-fs": 0.5, "mined": 1, "known": 2, "typical": 10},
        36,
        for_listing,
    ),
    Model(
        "suspects/likely.toml",
        examples.suspect_candidates,
        {"read": 5, "unread": 0.1, "c-fs": 0.1, "mined": 1, "known": 3, "typical": 25},
        26,
        for_likely,
        ONLY_FOR_LISTING | {NEEDED},
    ),
]


def score_of(signs: frozenset[str], points: Points) -> int:
    return sum(points.get(sign, 0) for sign in signs)


def table_of(model: Model, candidates: list[Candidate], points: Points) -> Table:
    weights: dict[Example, float] = {}
    for one in candidates:
        best = max(sorted(one.ways, key=sorted), key=lambda signs: score_of(signs, points))
        example = Example(one.project, best - model.ignored, one.is_right)
        weights[example] = weights.get(example, 0) + model.sources[one.source]
    return Table(weights)


def fitted(model: Model, candidates: list[Candidate]) -> tuple[Table, dict[str, float], Points]:
    """The points of the chosen signs, and what each of those takes off the loss."""
    points: Points = {}
    for _ in range(ROUNDS if any(len(one.ways) > 1 for one in candidates) else 1):
        table = table_of(model, candidates, points)
        gains = dict(table.chosen(model.most_signs, LEAST_GAIN))
        points = table.points(list(gains))
    return table, gains, points


def scored_by(candidates: list[Candidate], points: Callable[[str], Points]) -> Scored:
    return [(max(score_of(w, points(one.project)) for w in one.ways), one) for one in candidates]


def print_outcome(title: str, scored: Scored, threshold: int) -> None:
    def right(source: str, limit: int) -> str:
        kept = Counter(one.is_right for s, one in scored if one.source == source and s >= limit)
        return share(kept[True], kept.total())

    lowest = min(score for score, _ in scored)
    sources = sorted({one.source for _, one in scored})
    print_table(
        title,
        ["Source", "Right of all candidates", "Of those that reach the threshold"],
        ([source, right(source, lowest), right(source, threshold)] for source in sources),
    )


def fit(model: Model) -> None:
    file = setup.PROJECT / "src" / "bugs" / model.file
    # The vetoes are chosen by reading false alarms, and stay as they are.
    by_hand = file.read_text().partition("\n# Fitted")[0]
    vetoes = tomllib.loads(file.with_name("weights.toml").read_text())["vetoes"]
    candidates = examples.without(model.candidates(), set(vetoes))
    table, gains, points = fitted(model, candidates)
    scored = scored_by(candidates, lambda _: points)
    threshold = model.threshold(scored)
    rows = (
        f"{s} = {points[s]} # {gains[s]:.1%}\n" for s in sorted(points, key=lambda s: -points[s])
    )
    file.write_text(
        f"{by_hand}\n# Fitted by `python3 benches/run.py fit`, which rewrites what follows.\n"
        f"listed = {threshold}\n\n"
        "# After each sign: how much of the loss on projects left out it removed when it was chosen.\n"
        f"[points]\n{''.join(rows)}"
    )
    print_outcome(f"{model.file}, in sample", scored, threshold)
    by_fold = [table.points(list(points), fold) for fold in range(FOLDS)]
    left_out = scored_by(candidates, lambda project: by_fold[table.folds[project]])
    print_outcome("The same, with each project scored by the points of others", left_out, threshold)


if __name__ == "__main__":
    for chosen in MODELS:
        fit(chosen)
