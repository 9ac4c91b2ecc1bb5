"""Packs a program that is already built. Each function works in an empty folder."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from project import DIST, PACKAGE, ROOT, TARGETS, VERSION, Target, call

LICENCES = ["LICENSE-MIT", "LICENSE-APACHE"]
COMPLETIONS = {
    "bash": "clonefind.bash",
    "elvish": "clonefind.elv",
    "fish": "clonefind.fish",
    "powershell": "_clonefind.ps1",
    "zsh": "_clonefind",
}
CHECKSUMS = "SHA256SUMS"


def put(program: Path, folder: Path, target: Target) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    Path(shutil.copyfile(program, folder / target.program)).chmod(0o755)


def add_texts(folder: Path, names: list[str]) -> None:
    for name in names:
        shutil.copy(ROOT / name, folder)


def readme() -> bytes:
    """With links that lead into the repository, as PyPI resolves no relative one."""

    def absolute(link: re.Match[str]) -> str:
        view = "raw" if link[1].endswith(".png") else "blob"
        return f"]({PACKAGE['repository']}/{view}/v{VERSION}/{link[1]})"

    text = (ROOT / "README.md").read_text(encoding="utf-8")
    if "repository" in PACKAGE:
        text = re.sub(r"\]\((?!\w+:|#)([^)]+)\)", absolute, text)
    return text.encode()


def archive(target: Target, program: Path, work: Path, runnable: Path) -> None:
    """Its name and layout are those that Cargo.toml gives cargo-binstall."""
    name = f"clonefind-{VERSION}-{target.name}"
    folder = work / name
    put(program, folder, target)
    add_texts(folder, ["README.md", *LICENCES])
    (folder / "completions").mkdir()
    outputs = {f"completions/{file}": ["completions", shell] for shell, file in COMPLETIONS.items()}
    for file, arguments in (outputs | {"clonefind.1": ["--man-page"]}).items():
        (folder / file).write_bytes(subprocess.check_output([runnable, *arguments]))
    shutil.make_archive(str(DIST / name), "gztar", work, name)


def wheel(target: Target, program: Path, work: Path) -> None:
    put(program, work / f"clonefind-{VERSION}.data" / "scripts", target)
    about = work / f"clonefind-{VERSION}.dist-info"
    (about / "licenses").mkdir(parents=True)
    add_texts(about / "licenses", LICENCES)
    fields = [
        "Metadata-Version: 2.4",
        "Name: clonefind",
        f"Version: {VERSION}",
        f"Summary: {PACKAGE['description']}",
        f"License-Expression: {PACKAGE['license']}",
        *(f"License-File: {name}" for name in LICENCES),
        *([f"Project-URL: Source, {PACKAGE['repository']}"] if "repository" in PACKAGE else []),
        "Description-Content-Type: text/markdown",
    ]
    header = "\n".join([*fields, "", ""]).encode()
    (about / "METADATA").write_bytes(header + readme())
    tags = "".join(f"Tag: py3-none-{tag}\n" for tag in target.wheel_tags.split())
    (about / "WHEEL").write_text(f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\n{tags}")
    call(tool_python(), "-m", "wheel", "pack", work, "--dest-dir", DIST)


def tool_python() -> Path:
    """The interpreter of an environment that has `wheel`."""
    home = ROOT / "target" / "packaging-tools"
    python = home / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not python.exists():
        call(sys.executable, "-m", "venv", home)
    call(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "wheel")
    return python


def shared_fields() -> dict[str, object]:
    return {key: PACKAGE[key] for key in ("version", "license", "repository") if key in PACKAGE}


def npm_pack(work: Path, manifest: dict[str, object]) -> None:
    add_texts(work, ["README.md", *LICENCES])
    whole = manifest | shared_fields() | {"description": PACKAGE["description"]}
    (work / "package.json").write_text(json.dumps(whole, indent=2))
    call("npm", "pack", "--silent", "--pack-destination", DIST, cwd=work)


def npm_binary(target: Target, program: Path, work: Path) -> None:
    put(program, work, target)
    system, processor = target.platform.split("-")
    npm_pack(work, {"name": f"@clonefind/{target.platform}", "os": [system], "cpu": [processor]})


def npm_launcher(work: Path) -> None:
    shutil.copy(ROOT / "packaging" / "npm" / "clonefind.js", work)
    binaries = {f"@clonefind/{target.platform}": VERSION for target in TARGETS.values()}
    npm_pack(work, {"name": "clonefind", "bin": "clonefind.js", "optionalDependencies": binaries})


def extension(target: Target, program: Path, work: Path) -> None:
    source = ROOT / "editors" / "vscode"
    if not (source / "node_modules").is_dir():
        call("npm", "ci", "--silent", "--ignore-scripts", cwd=source)
    call("npm", "run", "--silent", "build", cwd=source)
    shutil.copytree(source / "out", work / "out")
    shutil.copy(source / "README.md", work)
    (work / "LICENSE.txt").write_text("\n".join((ROOT / name).read_text() for name in LICENCES))
    put(program, work / "bin", target)
    manifest = json.loads((source / "package.json").read_text()) | shared_fields()
    manifest |= {"scripts": {}, "files": ["bin", "out", "README.md", "LICENSE.txt"]}
    (work / "package.json").write_text(json.dumps(manifest, indent=2))
    # VS Code takes Alpine for a platform of its own.
    for platform in sorted({target.platform, target.platform.replace("linux", "alpine")}):
        packer = source / "node_modules" / "@vscode" / "vsce" / "vsce"
        flags = ["--no-dependencies", "--allow-missing-repository", "--target", platform]
        file = DIST / f"clonefind-{VERSION}-{platform}.vsix"
        call("node", packer, "package", *flags, "--out", file, cwd=work)


def write_checksums() -> None:
    files = sorted(path for path in DIST.iterdir() if path.name != CHECKSUMS)
    lines = (f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in files)
    (DIST / CHECKSUMS).write_text("".join(lines), newline="\n")
