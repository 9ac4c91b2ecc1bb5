"""Whether real files hide code that follows them, and whether edits that matter change a symbol."""

import ast
import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from . import order, setup
from .formatters import functions
from .reports import Json, ask, print_table, source_files

SHELL_FUNCTION = """
appended() {
  local total=0 limit="$1"
  for item in $items; do
    [ "$item" -gt "$limit" ] && echo 'too large' >&2
    total=$((total + item))
  done
}
"""
SCRIPT = """
<script>
function appended(items, limit) {
  let total = 0;
  for (const item of items) total += item.size > limit ? "none".length : item.size * 2;
  return total / Math.max(items.length, 1);
}
</script>
"""
PROJECTS = {
    "ohmyzsh/ohmyzsh": ".sh .zsh",
    "curl/curl": ".sh",
    "redis/redis": ".sh",
    "elk-zone/elk": ".vue",
    "sveltejs/svelte.dev": ".svelte",
    "withastro/starlight": ".astro",
}
SHEBANG = re.compile(rb"#! ?/(usr/)?bin/(env )?(ba|da)?sh\b")
EDITED_FILES = 150
EDITS_PER_FILE = 20


def symbols(tokens: list[Json]) -> list[str]:
    return [str(token.get("symbol", token["text"])) for token in tokens]


def ends_in_function(name: str, text: bytes) -> bool:
    """Whether a function that is added to the text has the symbols that it has alone."""
    added = (SHELL_FUNCTION if name.endswith("sh") else SCRIPT).encode()
    with setup.scratch() as folder:
        path, last = Path(folder, name), []
        for before in (b"", text):
            path.write_bytes(before + added)
            last.append([symbols(tokens) for tokens in functions(path)[-1:]])
    return bool(last[0]) and last[0] == last[1]


def scripts() -> Iterator[tuple[str, list[tuple[str, bytes]]]]:
    """Each source's name, with the name and bytes of each file."""
    installed = [path for path in source_files(Path("/usr/bin")) if not path.is_symlink()]
    texts = ((f"{path.name}.sh", path.read_bytes()) for path in installed)
    yield "/usr/bin", [(name, text) for name, text in texts if SHEBANG.match(text)]
    for repository, suffixes in PROJECTS.items():
        folder = order.cloned(repository, setup.STORE / "reading")
        order.git(folder, "checkout", "-q", "HEAD", "--", *(f"*{one}" for one in suffixes.split()))
        paths = [path for path in source_files(folder) if path.suffix in suffixes.split()]
        yield repository, [(path.name, path.read_bytes()) for path in paths]


def hidden() -> None:
    def row(source: str, files: list[tuple[str, bytes]]) -> list[object]:
        lost = [name for name, text in files if not ends_in_function(name, text)]
        if lost:
            print(f"{source}: lost after {', '.join(lost)}", file=sys.stderr)
        return [source, len(files), len(files) - len(lost)]

    rows = (row(*source) for source in scripts())
    print_table("A function at the end of each file", ["Source", "Files", "Read whole"], rows)


def tree_of(source: str) -> str | None:
    """Python's own tree, without the docstrings, which are no tokens."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return None
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = None
    return ast.dump(tree).replace("Expr(value=Constant(value=None)), ", "")


def edited(source: str, chance: random.Random) -> str:
    """One edit of the kind that formatters make."""
    pattern, replacements = chance.choice(
        [
            (r"\(([^()]*)\)", [r" \1 ", r"(\1,)"]),
            (r"\b(\w+ (?:[-+*/<>|&%]+|[=!]=|and|or|in|is|not) \w+)", [r"(\1)"]),
            (r"([])])", [r",\1"]),
            (r",(\s*[])\n])", [r"\1"]),
            (r"\n +", [" ", "; "]),
            (r"\n(    )( *\w)", [r"\n\2", r"\n\1\1\2"]),
            (r"(\n( *)\w.*?) (?=[-(\[*\w])", [r"\1\n\2"]),
            (r"'([^'\n]*)\"([^'\n]*)'", ['"\\1\'\\2"']),
        ]
    )
    if not (places := list(re.finditer(pattern, source))):
        return source
    place = chance.choice(places)
    return (
        source[: place.start()] + place.expand(chance.choice(replacements)) + source[place.end() :]
    )


def meaning(seed: int) -> None:
    chance, changed, kept = random.Random(seed), 0, 0
    files = [path for path in source_files(setup.tree("python")) if path.stat().st_size < 30_000]
    with setup.scratch() as folder:
        copy = Path(folder, "edited.py")
        for path in chance.sample(files, EDITED_FILES):
            source = path.read_text(errors="replace")
            tree, own = tree_of(source), symbols(ask("tokens", path)["tokens"])
            for other in (edited(source, chance) for _ in range(EDITS_PER_FILE)):
                if tree_of(other) not in (tree, None):
                    copy.write_text(other)
                    changed += 1
                    if symbols(ask("tokens", copy)["tokens"]) == own:
                        kept += 1
                        lines = set(other.splitlines()) - set(source.splitlines())
                        print(f"{path.name}: no symbol tells {lines}", file=sys.stderr)
    header = ["Tree", "Edits that change Python's tree", "Those that change no symbol"]
    print_table("Meaning", header, [["python", changed, kept]])
