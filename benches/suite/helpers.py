"""Holds the inputs and outputs of `--show` against those of tools that really extract a function."""

import ast
import json
import random
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from rope.base.exceptions import RopeError  # type: ignore[import-not-found,unused-ignore]
from rope.base.project import Project  # type: ignore[import-not-found,unused-ignore]
from rope.refactor.extract import ExtractMethod  # type: ignore[import-not-found,unused-ignore]

from . import checkouts, setup
from .reports import Json, ask, print_table, regions

REGIONS = 100
PROJECTS = {
    "fit": {"python": "mealie-recipes/mealie", "typescript": "excalidraw/excalidraw"},
    "kept-out": {"python": "paperless-ngx/paperless-ngx", "typescript": "outline/outline"},
}

# The inputs and the outputs, or None if the tool refuses. The offsets count characters.
Flow = tuple[set[str], set[str]] | None
Tool = Callable[[Path, int, int], Flow]


def by_rope(file: Path, start: int, end: int) -> Flow:
    with setup.scratch() as folder:
        Path(folder, "module.py").write_bytes(file.read_bytes())
        project = Project(folder, ropefolder=None)
        try:
            extraction = ExtractMethod(project, project.get_file("module.py"), start, end)
            tree = ast.parse(extraction.get_changes("new_helper").changes[0].new_contents)
        except (RopeError, SyntaxError):
            return None
    for statement in ast.walk(tree):
        call = getattr(statement, "value", None)
        call = call.value if isinstance(call, ast.Await) else call
        if isinstance(call, ast.Call) and ast.unparse(call.func).endswith("new_helper"):
            targets = [node for it in getattr(statement, "targets", []) for node in ast.walk(it)]
            outputs = {node.id for node in targets if isinstance(node, ast.Name)}
            return {ast.unparse(argument) for argument in call.args}, outputs
    return None


@cache
def language_service() -> subprocess.Popen[str]:
    script, package = Path(__file__).with_name("extract.mjs"), setup.npm_package("typescript@5.9.3")
    pipe = subprocess.PIPE
    return subprocess.Popen(["node", script, package], stdin=pipe, stdout=pipe, text=True)


def by_typescript(file: Path, start: int, end: int) -> Flow:
    service = language_service()
    assert service.stdin and service.stdout
    print(json.dumps([str(file), start, end]), file=service.stdin, flush=True)
    answer = json.loads(service.stdout.readline())
    return answer and (set(answer[0]), set(answer[1]))


@cache
def definition_starts(file: Path) -> set[int]:
    tokens = ask("tokens", file)["tokens"]
    return {it["start"]["offset"] for it in tokens if "definition-start" in it["marks"]}


def expected(tool: Tool, folder: Path, group: Json) -> Flow:
    """The reference's inputs, and the outputs of all members in its names."""
    flows = []
    for region in regions(group):
        file = folder / region["path"]
        start, end = (
            len(file.read_bytes()[: region[it]["offset"]].decode()) for it in ("start", "end")
        )
        # A tool would move the definition, where a helper takes the place of its body.
        if region["start"]["offset"] in definition_starts(file):
            return None
        if (flow := tool(file, start, end)) is None:
            return None
        flows.append(flow)
    inputs, outputs = flows[0]
    for copy, (_, more) in zip(group["copies"], flows[1:], strict=True):
        back = {rename["to"]: rename["from"] for rename in copy["bijection"]}
        outputs |= {back.get(name, name) for name in more}
    return inputs, outputs


def row(language: str, repository: str) -> list[object]:
    """A method gets `self` without an argument, so that counts on neither side."""
    folder, tool = (
        checkouts.folder_of(repository),
        by_rope if language == "python" else by_typescript,
    )
    flags = [str(folder), "--no-config", "--no-history", "--no-suspects", "--languages", language]
    groups = [it for it in ask(*flags)["groups"] if len(it["copies"]) < 4]
    random.Random(1).shuffle(groups)
    verdicts: list[bool] = []
    for group in groups:
        wanted = expected(tool, folder, group) if len(verdicts) < REGIONS else None
        if wanted and (helper := ask(*flags, "--show", group["id"])["groups"][0].get("helper")):
            found = [set(helper[key]) - {"self", "cls"} for key in ("inputs", "outputs")]
            verdicts.append(found == [names - {"self", "cls"} for names in wanted])
            if not verdicts[-1]:
                place = group["reference"]
                lines = f"{place['path']}:{place['start']['line']}-{place['end']['line']}"
                print(
                    lines,
                    [(it - other, other - it) for it, other in zip(found, wanted, strict=True)],
                    file=sys.stderr,
                )
    return [repository, len(verdicts), sum(verdicts)]


if __name__ == "__main__":
    rows = (row(*project) for half in sys.argv[1:] for project in PROJECTS[half].items())
    print_table("Helpers beside rope and TypeScript", ["Project", "Regions", "Equal"], rows)
