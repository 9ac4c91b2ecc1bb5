"""How soon `--lsp` answers an edit, and whether its memory grows."""

import json
import os
import re
import statistics
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from .reports import Json, print_table
from .setup import clonefind, scratch, tree
from .timing import medians, scan_command
from .warm import committed_copy, file_at_percentile

EDITS = 300
# For each suffix: a line after which a statement may stand, and that statement.
TYPED = {
    ".c": (r"(\t).*;", "if (count > limit) total += step(count, 1);"),
    ".ts": (r"( +)(const|await) .*[;)]", "if (count > limit) total += step(count, 1);"),
    ".py": (r"( +)[\w.]+ = [\w.]+(\(.*\))?", "total += step(count, 1) if count > limit else 0"),
}
# A quick typist, who stops to think after each line. The processor's caches cool in such pauses.
SECONDS_AFTER_KEY = 0.08
SECONDS_AFTER_LINE = 1.0


class Server:
    def __init__(self, folder: Path, cache: str) -> None:
        self.process = subprocess.Popen(
            [clonefind(), "--lsp"],
            cwd=folder,
            env={**os.environ, "CLONEFIND_CACHE_DIR": cache},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.send("initialize", {"rootUri": folder.as_uri(), "capabilities": {}}, id=1)
        self.receive()
        self.send("initialized", {})

    def send(self, method: str, params: Json, **more: int) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> Json:
        assert self.process.stdout
        length = int(self.process.stdout.readline().split()[1])
        self.process.stdout.readline()
        message: Json = json.loads(self.process.stdout.read(length))
        return message

    def seconds_to_diagnose(self, method: str, params: Json) -> float:
        started, version = time.perf_counter(), params["textDocument"]["version"]
        self.send(f"textDocument/{method}", params)
        while self.receive().get("params", {}).get("version") != version:
            pass
        return time.perf_counter() - started

    def megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) * 1024 / 1e6


def keystrokes(text: str, suffix: str) -> Iterator[Json]:
    """Types statements, one character at a time, into a function in the middle of the file."""
    pattern, statement = TYPED.get(suffix, TYPED[".c"])
    lines = enumerate(re.fullmatch(pattern, line) for line in text.split("\n"))
    places = [(number + 1, found[1]) for number, found in lines if found] or [(0, "")]
    first, indentation = places[len(places) // 2]
    keys = [f"{indentation}\n", *statement]
    for count in range(EDITS):
        line, key = divmod(count, len(keys))
        column = len(indentation) + key - 1 if key else 0
        place = {"line": first + line, "character": column}
        yield {"range": {"start": place, "end": place}, "text": keys[key]}


def type_into(file: Path, server: Server) -> tuple[list[float], list[float]]:
    """The seconds of each edit, and the megabytes after it."""
    text, uri = file.read_text(errors="replace"), file.as_uri()
    opened = {"uri": uri, "languageId": "", "version": 0, "text": text}
    server.seconds_to_diagnose("didOpen", {"textDocument": opened})
    seconds, megabytes = [], []
    for version, change in enumerate(keystrokes(text, file.suffix), 1):
        time.sleep(SECONDS_AFTER_LINE if "\n" in change["text"] else SECONDS_AFTER_KEY)
        params = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]}
        seconds.append(server.seconds_to_diagnose("didChange", params))
        megabytes.append(server.megabytes())
    return seconds, megabytes


def run(name: str, runs: int) -> None:
    [cold] = medians([scan_command(tree(name), "--no-cache")], runs)

    def row(repository: Path, cache: str, percentile: int) -> list[object]:
        file = repository / file_at_percentile(name, percentile)
        server = Server(repository, cache)
        with server.process:
            seconds, megabytes = type_into(file, server)
        median, slow = statistics.median(seconds), statistics.quantiles(seconds, n=20)[-1]
        hundreds = [megabytes[end - 100 : end] for end in (100, EDITS)]
        return [
            f"{percentile}%: {len(file.read_bytes().splitlines()):,} lines",
            *(f"{1000 * figure:.0f} ms" for figure in (median, slow)),
            f"{median / cold.seconds:.3f}x",
            ", ".join(f"{statistics.median(hundred):.0f}" for hundred in hundreds),
        ]

    with committed_copy(name) as repository, scratch() as cache:
        print_table(
            f"{EDITS:,} keystrokes in {name}, whose cold scan took {cold.seconds:.2f} s",
            ["File, by size", "Median", "95th percentile", "Time", "MB at first, and at last"],
            (row(repository, cache, percentile) for percentile in (50, 95)),
        )
