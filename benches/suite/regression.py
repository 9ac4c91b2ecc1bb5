"""Chooses a few signs and their points by logistic regression, validated by leaving projects out."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]

FOLDS = 4
# Draws each weight towards 0, as one case would.
PENALTY = 1.0
POINTS_PER_WEIGHT = 10


@dataclass(frozen=True)
class Example:
    project: str
    signs: frozenset[str]
    is_right: bool


class Table:
    """Equal examples are one row, with their weights added."""

    def __init__(self, weights: dict[Example, float]) -> None:
        projects = sorted({example.project for example in weights})
        self.folds = {project: number % FOLDS for number, project in enumerate(projects)}
        rows: dict[tuple[int, frozenset[str], bool], float] = defaultdict(float)
        self.signs = sorted({sign for example in weights for sign in example.signs})
        for example, weight in weights.items():
            rows[self.folds[example.project], example.signs, example.is_right] += weight
        self.holds = np.array([[sign in row[1] for sign in self.signs] for row in rows])
        self.fold = np.array([row[0] for row in rows])
        self.is_right = np.array([row[2] for row in rows])
        self.weight = np.array(list(rows.values()), dtype=float)

    def counted(self, signs: list[str]) -> tuple[Numbers, Numbers]:
        """Each combination of some signs, and its weights by fold and by being right."""
        columns = self.holds[:, [self.signs.index(sign) for sign in signs]]
        codes, row = np.unique(columns @ (1 << np.arange(len(signs))), return_inverse=True)
        counts = np.zeros((FOLDS, 2, len(codes)))
        np.add.at(counts, (self.fold, self.is_right.astype(int), row), self.weight)
        holds = codes[:, None] >> np.arange(len(signs)) & 1
        return np.column_stack([np.ones(len(codes)), holds]), counts

    def loss(self, signs: list[str]) -> float:
        """On each fold, of the weights that the others give."""
        holds, counts = self.counted(signs)
        total = 0.0
        for wrong, right in counts:
            odds = holds @ weights_for(holds, *(counts.sum(0) - [wrong, right]))
            total += wrong @ np.logaddexp(0, odds) + right @ np.logaddexp(0, -odds)
        return total

    def chosen(self, most: int, least_gain: float) -> list[tuple[str, float]]:
        """Takes the sign that helps most, again and again. Each comes with its share of the loss."""
        taken: list[tuple[str, float]] = []
        start = now = self.loss([])
        while len(taken) < min(most, len(self.signs)):
            signs = [sign for sign, _ in taken]
            loss, best = min((self.loss([*signs, s]), s) for s in self.signs if s not in signs)
            if now - loss < least_gain * start:
                break
            taken.append((best, (now - loss) / start))
            now = loss
        return taken

    def points(self, signs: list[str], without_fold: int | None = None) -> dict[str, int]:
        holds, counts = self.counted(signs)
        kept = [fold for fold in range(FOLDS) if fold != without_fold]
        weights = weights_for(holds, *counts[kept].sum(0))[1:]
        return {s: round(POINTS_PER_WEIGHT * w) for s, w in zip(signs, weights, strict=True)}


def weights_for(holds: Numbers, wrong: Numbers, right: Numbers) -> Numbers:
    """By Newton's method. The first is the constant."""
    weights, penalty = np.zeros(holds.shape[1]), np.diag([0.0, *[PENALTY] * (holds.shape[1] - 1)])
    weights[0] = np.log(right.sum() / wrong.sum())
    for _ in range(50):
        chance = 1 / (1 + np.exp(-(holds @ weights)))
        slope = holds.T @ (chance * (wrong + right) - right) + penalty @ weights
        bend = (holds.T * (chance * (1 - chance) * (wrong + right))) @ holds + penalty
        step = np.linalg.solve(bend, slope)
        # A full step overshoots where a rare sign is nearly always right.
        weights -= step / max(1.0, float(np.abs(step).max()))
        if np.abs(step).max() < 1e-3:
            break
    return weights
