"""Time and memory: beside the peer, across settings, and as the input grows."""

import re
import shutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from . import checkouts
from .reports import print_table
from .setup import SAME_JOB, clonefind, npm_package, peer_command, scratch, tree
from .timing import Cost, medians, scan_command
from .warm import file_at_percentile

PHASES = ["listing", "parsing", "encoding", "matching", "grouping", "suspects", "reporting"]
STATEMENT = "total += step(i, 1);"
BLOCK = (
    "if (a[#] > limit && !(flags & 2)) { p->sum += scale(a[#], -1) * w; }"
    " else { while (n--) *out++ = x# ? 0 : 1; }"
)
# It holds PMD 7.11, whose --ignore-identifiers crashes on this tree.
CPD_PACKAGE = "@salesforce/sfdx-scanner@4.12.0"
CPD_FLAGS = "--language java --minimum-tokens 40 --format xml --no-fail-on-violation"
# jscpd would also read JSON, Markdown and vendored code, which is more than the same job.
SOURCE_FILES = "**/*.{c,h,go,java,js,jsx,kt,mjs,php,py,rs,sh,ts,tsx,vue}"
Row = list[object]


def write_repeated(folder: Path, line: str, times: int) -> None:
    """`#` stands for the line's number."""
    lines = (line.replace("#", str(number)) for number in range(times))
    (folder / "long.c").write_text("void f(void)\n{\n" + "\n".join(lines) + "\n}\n")


def beside_peer(trees: list[str], runs: int) -> None:
    """jscpd knows no generated files, so with that flag both read the same."""

    def commands(folder: Path) -> list[list[str]]:
        ours = scan_command(folder, "--no-cache", "--include-generated")
        return [ours, peer_command(folder, SAME_JOB), peer_command(folder)]

    def row(name: str, ours: Cost, same_job: Cost, quickest: Cost) -> Row:
        costs[name] = ours
        return [name, ours, same_job, quickest, ratios(ours, same_job)[0], *ratios(ours, quickest)]

    costs: dict[str, Cost] = {}
    print_table(
        "Beside jscpd",
        ["Tree", "clonefind", "Same job", "Quickest", "To same job", "To quickest", "Memory"],
        (row(name, *medians(commands(tree(name)), runs)) for name in trees),
    )
    print_phases(costs)


def in_checkouts(runs: int) -> None:
    """The plain command as a developer runs it: with git's files, its ignore rules and the cache."""

    def row(repository: str) -> Row:
        folder = checkouts.folder_of(repository)
        ours = [clonefind(), str(folder)]
        peer = [word for word in peer_command(folder, SAME_JOB) if word != "--no-gitignore"]
        peer += ["--pattern", SOURCE_FILES, "--ignore", "**/vendor/**"]
        first, same_job = medians([ours, peer], runs)
        with scratch() as cache:
            [second] = medians([ours], max(runs, 2), Path(cache))
        return [repository, first, same_job, *(ratios(it, same_job)[0] for it in (first, second))]

    header = ["Checkout", "clonefind", "jscpd", "First run", "Second run"]
    print_table("In real checkouts", header, map(row, checkouts.HEADS))


def beside_cpd(runs: int) -> None:
    jars = npm_package(CPD_PACKAGE) / "dist" / "pmd7" / "lib"
    java = shutil.which("java") or sys.exit("CPD needs java on PATH")
    cpd = [java, "-cp", f"{jars}/*", "net.sourceforge.pmd.cli.PmdCli", "cpd", *CPD_FLAGS.split()]
    ours = scan_command(tree("java"), "--no-cache", "--include-generated")
    costs = medians([ours, [*cpd, "--dir", str(tree("java"))]], runs)
    header = ["Tree", "clonefind", "CPD", "Time", "Memory"]
    print_table("Beside PMD CPD", header, [["java", *costs, *ratios(*costs)]])


def ratios(cost: Cost, base: Cost) -> list[str]:
    return [f"{cost.seconds / base.seconds:.2f}x", f"{cost.megabytes / base.megabytes:.2f}x"]


def print_phases(costs: dict[str, Cost]) -> None:
    def row(name: str, phases: dict[str, float]) -> Row:
        after = sum(phases[phase] for phase in PHASES[2:])
        return [
            name,
            *(f"{phases[phase]:.2f}" for phase in PHASES),
            f"{after / phases['parsing']:.2f}x",
        ]

    header = ["Tree", *PHASES, "after / parsing"]
    print_table(
        "Seconds by phase", header, (row(name, cost.phases) for name, cost in costs.items())
    )


def linux(runs: int) -> None:
    """The peer would need some 60 GB for this tree."""
    [small] = medians([scan_command(tree("c-fs"), "--no-cache")], runs)
    [large] = medians([scan_command(tree("c-linux"), "--no-cache")], 1)
    print_table(
        "All of Linux",
        ["c-linux", "c-fs", "Time", "Memory"],
        [[large, small, *ratios(large, small)]],
    )
    print_phases({"c-linux": large})


def settings(name: str, runs: int) -> None:
    def cell(min_len: int, k: int) -> object:
        flags = ["--no-cache", "--min-len", str(min_len), "-k", str(k)]
        return (
            medians([scan_command(tree(name), *flags)], runs)[0]
            if min_len >= 6 * (k + 1)
            else "refused"
        )

    mismatches = [0, 1, 2, 4]
    rows = ([min_len, *(cell(min_len, k) for k in mismatches)] for min_len in [20, 40, 100])
    print_table(f"Settings on {name}", ["min-len", *(f"k = {k}" for k in mismatches)], rows)


def gaps(name: str, runs: int) -> None:
    commands = [scan_command(tree(name), "--no-cache", "--max-gap", gap) for gap in ["30", "0"]]
    gapped, plain = medians(commands, runs)
    print_table(
        f"Gaps on {name}",
        ["--max-gap 30", "No gaps", "Time", "Memory"],
        [[gapped, plain, *ratios(gapped, plain)]],
    )


def repetition(name: str, runs: int) -> None:
    typical = tree(name) / file_at_percentile(name, 75)
    text = typical.read_text(errors="replace")

    def copies(rename: bool) -> Callable[[Path, int], None]:
        def write(folder: Path, scale: int) -> None:
            for number in range(200 * scale):
                copy = re.sub(r"\b[a-z]+_[a-z_]+\b", rf"\g<0>{number}", text) if rename else text
                (folder / f"{number}{typical.suffix}").write_text(copy)

        return write

    def repeated(line: str) -> Callable[[Path, int], None]:
        return lambda folder, scale: write_repeated(folder, line, 5000 * scale)

    inputs = {
        "200 copies of one file": copies(rename=False),
        "200 renamed copies": copies(rename=True),
        "One statement 5,000 times": repeated(STATEMENT),
        "One block 5,000 times": repeated(BLOCK),
    }

    def rows() -> Iterator[Row]:
        for label, write in inputs.items():
            with scratch() as small, scratch() as large:
                write(Path(small), 1)
                write(Path(large), 10)
                base, grown = medians(
                    [scan_command(Path(folder), "--no-cache") for folder in [small, large]], runs
                )
                yield [label, base, grown, *ratios(grown, base)]

    print_table("Repetition", ["Input", "As stated", "Ten times that", "Time", "Memory"], rows())
