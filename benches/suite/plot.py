"""Draws the points on standard input. It runs in the environment that has matplotlib."""

import json
import sys

from matplotlib.figure import Figure


def draw(points: dict[str, list[list[float]]], file: str) -> None:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for column, label in enumerate(["Wall time (s)", "Peak memory (MB)"], start=1):
        axes = figure.add_subplot(1, 2, column)
        for tool, series in points.items():
            axes.loglog(
                [point[0] for point in series],
                [point[column] for point in series],
                "o-",
                label=tool,
            )
        axes.set(xlabel="Source (MB)", ylabel=label)
        axes.grid(which="major", alpha=0.3)
        axes.legend()
    figure.savefig(file, dpi=110)


if __name__ == "__main__":
    draw(json.load(sys.stdin), sys.argv[1])
