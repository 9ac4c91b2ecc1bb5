"""The languages without a parser, on real files: an appended function, and lexemes beside Pygments."""

import random
import re
import sys
from pathlib import Path

from pygments.lexers import get_lexer_by_name
from pygments.token import Comment, Error, Name, Number, String
from pygments.token import is_token_subtype as is_kind

from . import order, setup
from .reports import Json, ask, print_table, regions

# Each language's lexer in Pygments, suffixes and two projects.
LANGUAGES = {
    "clojure": ("clojure", ".clj .cljc .cljs", "ring-clojure/ring tonsky/datascript"),
    "cmake": ("cmake", ".cmake", "zlib-ng/zlib-ng protocolbuffers/protobuf"),
    "css": ("css", ".css", "mozilla/pdf.js openlayers/openlayers"),
    "elixir": ("elixir", ".ex .exs", "elixir-plug/plug rrrene/credo"),
    "erlang": ("erlang", ".erl", "ninenines/cowboy erlang-lager/lager"),
    "fortran": ("fortran", ".f90 .F90", "fortran-lang/stdlib jacobwilliams/json-fortran"),
    "fsharp": ("fsharp", ".fs", "giraffe-fsharp/Giraffe haf/expecto"),
    "glsl": ("glsl", ".glsl", "MovingBlocks/Terasology luanti-org/luanti"),
    "groovy": ("groovy", ".groovy", "jenkinsci/JenkinsPipelineUnit CodeNarc/CodeNarc"),
    "haskell": ("haskell", ".hs", "koalaman/shellcheck haskell/aeson"),
    "hlsl": ("hlsl", ".hlsl", "libsdl-org/SDL Unity-Technologies/PostProcessing"),
    "julia": ("julia", ".jl", "JuliaCollections/DataStructures.jl JuliaWeb/HTTP.jl"),
    "less": ("less", ".less", "uikit/uikit webpack/webpack"),
    "lua": ("lua", ".lua", "mpv-player/mpv haproxy/haproxy"),
    "matlab": ("matlab", ".m", "altmany/export_fig PRML/PRMLT"),
    "nim": ("nim", ".nim", "nim-lang/nimble zedeus/nitter"),
    "objective-c": ("objective-c", ".m", "AFNetworking/AFNetworking protocolbuffers/protobuf"),
    "ocaml": ("ocaml", ".ml", "ocaml/ocaml-re mirage/ocaml-cohttp"),
    "pascal": ("delphi", ".pas", "HashLoad/horse VSoftTechnologies/DUnitX"),
    "perl": ("perl", ".pm .pl .t", "Perl-Critic/Perl-Critic curl/curl"),
    "powershell": ("powershell", ".ps1", "dahlbyk/posh-git ScoopInstaller/Scoop"),
    "r": ("r", ".R", "r-lib/httr JuliaStats/Distributions.jl"),
    "scss": ("scss", ".scss", "BookStackApp/BookStack excalidraw/excalidraw"),
    "solidity": ("solidity", ".sol", "transmissions11/solmate Uniswap/v3-core"),
    "sql": ("sql", ".sql .pkb .pks", "mysql/mysql-sys mortenbra/alexandria-plsql-utils"),
    "systemverilog": ("systemverilog", ".sv", "pulp-platform/common_cells pulp-platform/axi"),
    "terraform": (
        "terraform",
        ".tf",
        "terraform-aws-modules/terraform-aws-eks terraform-aws-modules/terraform-aws-vpc",
    ),
    "verilog": ("verilog", ".v", "YosysHQ/picorv32 olofk/serv"),
    "vhdl": ("vhdl", ".vhd .vhdl", "OSVVM/OSVVM antonblanchard/microwatt"),
    "visual-basic": ("vb.net", ".vb", "IridiumIO/CompactGUI AAndyProgram/SCrawler"),
    "wgsl": ("wgsl", ".wgsl", "iced-rs/iced webgpu/webgpu-samples"),
    "zig": ("zig", ".zig", "zigtools/zls karlseguin/http.zig"),
    # These are not compared with Pygments.
    "astro": ("", ".astro", "withastro/starlight onwidget/astrowind"),
    "blade": ("", ".blade.php", "BookStackApp/BookStack laravelio/laravel.io"),
    "dockerfile": ("", "Dockerfile", "miniflux/v2 mealie-recipes/mealie"),
    "erb": ("", ".erb", "lobsters/lobsters sinatra/sinatra"),
    "go-template": ("", ".html", "miniflux/v2 gohugoio/hugo"),
    "handlebars": ("", ".hbs", "TryGhost/Casper TryGhost/Source"),
    "jinja": ("", ".html", "miguelgrinberg/microblog scrapy/scrapy"),
    "make": ("", "Makefile .mk", "ninenines/cowboy lowRISC/ibex"),
    "razor": (
        "",
        ".cshtml .razor",
        "dotnet-architecture/eShopOnWeb jbogard/ContosoUniversityDotNetCore-Pages",
    ),
    "svelte": ("", ".svelte", "huggingface/chat-ui sveltejs/svelte.dev"),
    "twig": ("", ".twig", "symfony/demo getgrav/grav-theme-quark"),
    "vue": ("", ".vue", "koel/koel elk-zone/elk"),
    "yaml": ("", ".yaml .yml", "symfony/demo mealie-recipes/mealie"),
}
SAMPLES = setup.PROJECT / "tests" / "plain-languages.txt"
FUNCTION = "(?m)^.*FIRST(?s:.*?)LAST.*"
# The files that are compared with Pygments.
FILES = 100
LARGEST_FILE = 60_000
# The function is found if regions cover this share of it.
COVERED = 0.7
CODE, COMMENT, STRING, EITHER = b"c#s?"
# The docstrings of Julia and Elixir are comments to clonefind, and Pascal's directives are code.
BY_TASTE = re.compile(rb'(?ms)(^|@\w*doc (~.)?)""".*?"""|\{\$[A-Za-z][^}\n]*\}')
QUOTE = re.compile(b"[\"'`]")


def files_of(language: str) -> list[Path]:
    _, suffixes, projects = LANGUAGES[language]
    paths = []
    for repository in projects.split():
        folder = order.cloned(repository, setup.STORE / "plain")
        names = order.git(folder, "ls-tree", "-rz", "--name-only", "HEAD").split("\0")
        names = [name for name in names if name.endswith(tuple(suffixes.split()))]
        order.git(
            folder,
            "checkout",
            "-q",
            "HEAD",
            "--",
            *{f"*{Path(name).suffix or Path(name).name}" for name in names},
        )
        paths += [folder / name for name in names]
    return [path for path in paths if path.is_file() and path.stat().st_size > 0]


def text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace") + "\n"


def kinds_by_pygments(language: str, text: str) -> bytes:
    """For each byte, what it is part of. Which of these count as strings is a matter of taste."""
    open_to_taste = (Comment.Preproc, Comment.PreprocFile, String.Symbol, String.Doc, Error)
    kinds = bytearray()
    for _, kind, piece in get_lexer_by_name(LANGUAGES[language][0]).get_tokens_unprocessed(text):
        is_quoted_name = (is_kind(kind, Name) or is_kind(kind, Number)) and QUOTE.search(
            piece.encode()
        )
        if is_quoted_name or any(
            is_kind(kind, other) for other in (*open_to_taste, String.Interpol)
        ):
            own = EITHER
        else:
            own = COMMENT if is_kind(kind, Comment) else STRING if is_kind(kind, String) else CODE
        kinds += bytes([own]) * len(piece.encode())
    # Nor is a bare word one, such as an argument in CMake.
    source = text.encode()
    for run in re.finditer(b"s+", bytes(kinds)):
        if not QUOTE.search(source, *run.span()):
            kinds[run.start() : run.end()] = bytes([EITHER]) * len(run[0])
    for found in BY_TASTE.finditer(source):
        kinds[found.start() : found.end()] = bytes([EITHER]) * len(found[0])
    return bytes(kinds)


def disagreement(text: bytes, tokens: list[Json], theirs: bytes) -> int | None:
    """The first letter or digit on which the two differ. Code inside a string is part of it."""
    ours = bytearray([COMMENT]) * len(text)
    for token in tokens:
        start, end = token["start"]["offset"], token["end"]["offset"]
        own = STRING if token["class"] == "string" or QUOTE.search(text, start, end) else CODE
        inside = theirs[start:end]
        is_literal = own == STRING and (
            STRING in inside or EITHER in inside or token["class"] != "string"
        )
        if is_literal and COMMENT not in inside:
            own = EITHER
        ours[start:end] = bytes([own]) * (end - start)
    for at, (own, other) in enumerate(zip(ours, theirs, strict=False)):
        if own != other and EITHER not in (own, other) and text[at : at + 1].isalnum():
            return at
    return None


def function_of(language: str) -> str:
    sample = re.split(rf"\n=== (?:{language} |\w+ {language}\n)", SAMPLES.read_text())[1]
    return f"{re.findall(FUNCTION, sample)[0]}\n"


def end_of_code(text: str, language: str) -> int:
    """Perl's may be followed by data, and by documentation that is never closed. Vue's markup has a root."""
    ends = {"perl": r"^__(END|DATA)__|^=(?!cut)\w(?!(?s:.*)^=cut)", "vue": "^</template>"}
    rest = re.search(ends.get(language, r"\Z"), text, re.MULTILINE)
    return rest.start() if rest else len(text)


def found_after(language: str, paths: list[Path]) -> int:
    """In how many files an appended function is found. A file that is not read is a miss."""
    function, missing = function_of(language), {}
    with setup.scratch() as folder:
        for number, path in enumerate(paths):
            text, name = text_of(path), f"{number}/{path.name}"
            end = end_of_code(text, language)
            Path(folder, name).parent.mkdir()
            Path(folder, name).write_text(f"{text[:end]}\n{function}\n{text[end:]}")
            first = text[:end].count("\n") + 2
            missing[name] = set(range(first, first + function.count("\n")))
        flags = "--languages all --min-len 25 --include-generated --no-cache --no-suspects"
        for group in ask(folder, *flags.split())["groups"]:
            for region in regions(group):
                lines = range(region["start"]["line"], region["end"]["line"] + 1)
                missing[region["path"]].difference_update(lines)
    allowed = (1 - COVERED) * function.count("\n")
    missed = [
        path for path, rest in zip(paths, missing.values(), strict=True) if len(rest) > allowed
    ]
    for path in missed:
        print(f"{language}: missed in {path}", file=sys.stderr)
    return len(paths) - len(missed)


def agrees(language: str, path: Path) -> bool:
    text = text_of(path)
    with setup.scratch() as folder:
        Path(folder, path.name).write_text(text)
        tokens = ask("tokens", Path(folder, path.name), "--lang", language)["tokens"]
    at = disagreement(text.encode(), tokens, kinds_by_pygments(language, text))
    if at is not None:
        near = text.encode()[max(0, at - 50) : at], text.encode()[at : at + 30]
        print(f"{language}: {path.name} differs at {near}", file=sys.stderr)
    return at is None


def row(language: str, seed: int) -> list[object]:
    paths = files_of(language)
    has_lexer = bool(LANGUAGES[language][0])
    small = [path for path in paths if has_lexer and path.stat().st_size <= LARGEST_FILE]
    drawn = random.Random(seed).sample(small, min(FILES, len(small)))
    agreed = sum(agrees(language, path) for path in drawn)
    agreement = f"{agreed} of {len(drawn)}" if drawn else ""
    return [language, len(paths), found_after(language, paths), agreement]


if __name__ == "__main__":
    rows = (row(language, int(sys.argv[1])) for language in sys.argv[2:] or LANGUAGES)
    print_table("Languages without a parser", ["Language", "Files", "Found", "Agree"], rows)
