"""Goes from the lists of cases to the two files of weights. It needs numpy."""

import tomllib
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from . import examples, setup
from .examples import Candidate
from .regression import FOLDS, POINTS_PER_WEIGHT, Example, Table
from .replay import share
from .reports import print_table

Points = dict[str, int]
Scored = list[tuple[int, Candidate]]

# The best way to find a candidate depends on the points, so the two are found in turns.
ROUNDS = 2
LEAST_GAIN = 0.001
MOST_IN_C_FS = 90
LEAST_JUDGED = 15
NEEDED = "balanced"


@dataclass(frozen=True)
class Model:
    """`sources` weighs the candidates of each, and `thresholds` gives `listed` and `likely`."""

    name: str
    candidates: Callable[[], Iterable[Candidate]]
    sources: dict[str, float]
    most_signs: int
    thresholds: Callable[[Scored], tuple[int, int]]


def lowest_score(scored: Scored, sources: set[str], least_right: float) -> int:
    """The lowest at which that share of some sources' candidates is right."""
    own = [(score, one.is_right) for score, one in scored if one.source in sources]

    def is_enough(limit: int) -> bool:
        kept = [is_right for score, is_right in own if score >= limit]
        return len(kept) >= LEAST_JUDGED and sum(kept) >= least_right * len(kept)

    return min(filter(is_enough, {score for score, _ in own}))


def for_twins(scored: Scored) -> tuple[int, int]:
    """An audit bets on those with about three times the odds of a question."""
    listed = lowest_score(scored, {"ordinary"}, 0.19)
    return listed, listed + POINTS_PER_WEIGHT


def may_be_likely(scored: Scored) -> Scored:
    """A suspect needs one sign for that, which has no points."""
    is_twin = {"ordinary", "echoed"} & {one.source for _, one in scored}
    return [(s, one) for s, one in scored if is_twin or any(NEEDED in way for way in one.ways)]


def for_suspects(scored: Scored) -> tuple[int, int]:
    """One that nobody has read counts as wrong."""
    in_linux = sorted((score for score, one in scored if one.source == "c-fs"), reverse=True)
    return in_linux[MOST_IN_C_FS] + 1, lowest_score(may_be_likely(scored), {"read", "unread"}, 0.75)


MODELS = [
    Model(
        "twins", examples.twin_candidates, {"ordinary": 1, "echoed": 1, "known": 6}, 12, for_twins
    ),
    Model(
        "suspects",
        examples.suspect_candidates,
        {"read": 5, "unread": 0.1, "c-fs": 0.1, "mined": 1, "known": 3, "typical": 25},
        26,
        for_suspects,
    ),
]


def score_of(signs: frozenset[str], points: Points) -> int:
    return sum(points.get(sign, 0) for sign in signs)


def table_of(model: Model, candidates: list[Candidate], points: Points) -> Table:
    weights: dict[Example, float] = {}
    for one in candidates:
        best = max(sorted(one.ways, key=sorted), key=lambda signs: score_of(signs, points))
        example = Example(one.project, best - {NEEDED}, one.is_right)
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


def print_outcome(title: str, scored: Scored, thresholds: tuple[int, int]) -> None:
    def right(source: str, among: Scored, limit: int) -> str:
        kept = Counter(one.is_right for s, one in among if one.source == source and s >= limit)
        return share(kept[True], kept.total())

    lowest = min(score for score, _ in scored)
    columns = [(scored, lowest), (scored, thresholds[0]), (may_be_likely(scored), thresholds[1])]
    print_table(
        title,
        ["Source", "Right of all candidates", "Of the listed", "Of the likely"],
        (
            [source, *(right(source, *column) for column in columns)]
            for source in sorted({one.source for _, one in scored})
        ),
    )


def fit(model: Model) -> None:
    file = setup.PROJECT / "src" / "bugs" / model.name / "weights.toml"
    # The vetoes are chosen by reading false alarms, and stay as they are.
    by_hand = file.read_text().partition("\n# Fitted")[0]
    candidates = examples.without(model.candidates(), set(tomllib.loads(by_hand)["vetoes"]))
    table, gains, points = fitted(model, candidates)
    scored = scored_by(candidates, lambda _: points)
    listed, likely = thresholds = model.thresholds(scored)
    rows = (
        f"{s} = {points[s]} # {gains[s]:.1%}\n" for s in sorted(points, key=lambda s: -points[s])
    )
    file.write_text(
        f"{by_hand}\n# Fitted by `python3 benches/run.py fit`, which rewrites what follows.\n"
        f"listed = {listed}\nlikely = {likely}\n\n"
        "# After each sign: how much of the loss on projects left out it removed when it was chosen.\n"
        f"[points]\n{''.join(rows)}"
    )
    print_outcome(f"Fitting {model.name}, in sample", scored, thresholds)
    by_fold = [table.points(list(points), fold) for fold in range(FOLDS)]
    left_out = scored_by(candidates, lambda project: by_fold[table.folds[project]])
    print_outcome(
        "The same, with each project scored by the points of others", left_out, thresholds
    )


if __name__ == "__main__":
    for chosen in MODELS:
        fit(chosen)
