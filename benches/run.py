"""Benchmarks clonefind. Builds it, gets the peer and the source trees, and prints Markdown."""

import argparse
from collections.abc import Callable
from pathlib import Path

from suite import (
    blocks,
    editor,
    features,
    forks,
    formatters,
    gate,
    growth,
    history,
    instructions,
    merged,
    mirrors,
    order,
    patches,
    planted,
    precision,
    reading,
    releases,
    renames,
    replaced,
    replay,
    setup,
    speed,
    twins,
    warm,
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trees", nargs="+", help=f"folders, or of: {', '.join(setup.NAMES)}")
    parser.add_argument("--runs", type=int, default=5, help="timed runs of each command")
    parser.add_argument("--seed", type=int, default=1, help="for planted and sample")
    parser.add_argument("--size", type=int, default=100, help="the groups in a sample")
    parser.add_argument("--ratio", type=float, default=0.8, help="for peer-sample")
    parser.add_argument("--record", action="store_true", help="store the counts of instructions")
    parser.add_argument("--gaps", action="store_true", help="sample groups that have gaps")
    parser.add_argument("--flags", default="", help="more flags for clonefind, in blocks")
    parser.add_argument("--half", choices=["fit", "kept-out"], help="for benchmarks that have both")
    parser.add_argument("--plot", type=Path, default=setup.PROJECT / "docs" / "growth.png")

    def trees(*default: str) -> list[str]:
        return list(options.trees or default)

    def halves() -> dict[str, dict[str, str]]:
        both = {"fit": history.FIT, "kept-out": history.KEPT_OUT}
        return {name: both[name] for name in ([options.half] if options.half else both)}

    def editors() -> None:
        for name in trees("c-fs", "typeorm", "python"):
            editor.run(name, options.runs)

    def engines() -> None:
        folder = setup.tree(trees("c-fs")[0])
        setup.show("cargo", "bench", "--quiet", "--bench", "engines", "--", folder)

    benchmarks: dict[str, Callable[[], None]] = {
        "speed": lambda: speed.beside_peer(
            trees("c-fs", "rust", "go", "java", "python", *setup.GIT_TREES), options.runs
        ),
        "checkouts": lambda: speed.in_checkouts(options.runs),
        "features": lambda: features.run(options.runs),
        "warm": lambda: warm.beside_peer(trees("c-fs")[0], options.runs),
        "index": lambda: warm.beside_first_run(trees("c-linux")[0], options.runs),
        "editor": editors,
        "cpd": lambda: speed.beside_cpd(options.runs),
        "instructions": lambda: instructions.run(options.record),
        "gate": lambda: gate.run(trees("c-fs")[0], options.runs),
        "settings": lambda: speed.settings(trees("c-fs")[0], options.runs),
        "gaps": lambda: speed.gaps(trees("c-fs")[0], options.runs),
        "repetition": lambda: speed.repetition(trees("c-fs")[0], options.runs),
        "linux": lambda: speed.linux(options.runs),
        "growth": lambda: growth.run(trees("c-linux")[0], options.runs, options.plot.resolve()),
        "engines": engines,
        "matchings": lambda: setup.show("cargo", "bench", "--quiet", "--bench", "matchings"),
        "planted": lambda: planted.run(trees("c-fs", "rust", "java"), options.seed),
        "merged": merged.run,
        "similar": lambda: replaced.similar(list(halves())),
        "edited": lambda: replaced.edited(list(halves())),
        "renames": renames.run,
        "blocks": lambda: blocks.run(list(halves()), options.flags.split()),
        "helpers": lambda: setup.run_with_tools("helpers", *halves()),
        "order": order.run,
        "twins": twins.run,
        "patches": lambda: patches.run(halves()),
        "mirrors": lambda: mirrors.run(list(halves())),
        "forks": lambda: forks.run(list(halves())),
        "releases": lambda: releases.run(list(halves())),
        "replay": lambda: replay.run(halves()),
        "plain": lambda: setup.run_with_tools("plain", str(options.seed)),
        "formatters": lambda: formatters.run(options.seed),
        "hidden": reading.hidden,
        "meaning": lambda: reading.meaning(options.seed),
        "crossings": lambda: precision.print_crossings(trees("c-fs", "rust")),
        "sample": lambda: precision.print_sample(
            trees("c-fs")[0], options.size, options.seed, options.gaps
        ),
        "peer-sample": lambda: precision.print_peer_sample(
            trees("c-fs")[0], options.size, options.seed, options.ratio
        ),
        "template-sample": lambda: precision.print_template_sample(options.seed),
        "labels": precision.print_labels,
    }
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help=f"of: {', '.join(benchmarks)} (default: speed warm)",
    )
    options = parser.parse_args()
    if unknown := set(options.names) - set(benchmarks):
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}")
    if options.runs < 1:
        parser.error("--runs has to be at least 1")
    for name in options.names or ["speed", "warm"]:
        benchmarks[name]()


if __name__ == "__main__":
    main()
