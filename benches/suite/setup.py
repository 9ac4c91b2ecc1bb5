"""Gets what the benchmarks run on: a release build, the peer, and real source trees."""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
STORE = Path(
    os.environ.get("CLONEFIND_BENCH_DIR", Path.home() / ".cache" / "clonefind-bench")
).resolve()
PYTHON_PACKAGES = ["jscpd==5.4.2", "matplotlib", "black", "clang-format", "pygments", "rope"]
PEER_FLAGS = (
    "-k 40 -l 1 --mode weak --no-gitignore -z 100mb --no-tips --no-colors --ignore-identifiers"
)
QUICKEST = "-r silent"
SAME_JOB = "--ignore-literals -r json"


@dataclass(frozen=True)
class Tree:
    """A folder of a Debian 12 package, which may lie in an archive inside that package."""

    package: str
    folder: str
    extensions: str
    archive: str = ""


TREES = {
    "c-fs": Tree("linux-source-6.1", "linux-source-6.1/fs", "c h", "linux-source-6.1.tar.xz"),
    "c-linux": Tree("linux-source-6.1", "linux-source-6.1", "c h", "linux-source-6.1.tar.xz"),
    "rust": Tree("rust-src", "usr/src/rustc-1.63.0/compiler", "rs"),
    "go": Tree("golang-1.19-src", "usr/share/go-1.19/src", "go"),
    "java": Tree("openjdk-17-source", "java.base", "java", "src.zip"),
    "php": Tree("composer", "usr/share/php/Composer", "php"),
    "python": Tree("libpython3.11-stdlib", "usr/lib/python3.11", "py"),
    "cpp": Tree("libstdc++-12-dev", "usr/include/c++/12", "h hpp tcc"),
}


# Each is some folders of npm packages, chosen for having their sources in several styles.
NPM_TREES = {
    "javascript": {
        "eslint@8.57.1": "lib",
        "lodash@4.17.21": "",
        "semantic-ui-react@2.1.5": "src",
        "three@0.160.0": "src",
        "webpack@5.94.0": "lib",
    },
    "typescript": {
        "mobx@6.13.1": "src",
        "ra-ui-materialui@4.16.19": "src",
        "rxjs@7.8.1": "src",
    },
    "flow": {"react-native@0.74.5": "Libraries"},
}

# The JavaScript and TypeScript of a repository, at one commit.
GIT_TREES = {
    "typeorm": ("typeorm/typeorm", "281bfba42a5813b106bcf5ba79bc7f7251bd1e73"),
    "pdf.js": ("mozilla/pdf.js", "0f26334f9d6f96119f6e5164fb65832fbbde7344"),
    "webpack": ("webpack/webpack", "bc3e930f75e3f6ecbdf193a0dedf6067ea3a286b"),
}
SCRIPTS = "js jsx mjs cjs ts tsx mts cts"
HOST = "https://github.com"
NAMES = [*TREES, *NPM_TREES, *GIT_TREES]


def call(*command: str | Path, cwd: Path | None = None) -> None:
    subprocess.run(command, cwd=cwd, check=True, stdout=sys.stderr)


def git(repository: Path, *arguments: str) -> None:
    settings = ["user.name=bench", "user.email=bench@example.com", "gc.auto=0"]
    call("git", *(word for key in settings for word in ("-c", key)), *arguments, cwd=repository)


def commit_all(folder: Path) -> None:
    """Makes a folder into a repository with one commit."""
    for arguments in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "all"]):
        git(folder, *arguments)


def show(*command: str | Path) -> None:
    subprocess.run(command, cwd=PROJECT, check=True)


@cache
def clonefind() -> str:
    if program := os.environ.get("CLONEFIND_BENCH_PROGRAM"):
        return program
    call("cargo", "build", "--release", "--quiet", cwd=PROJECT)
    target = PROJECT / os.environ.get("CARGO_TARGET_DIR", "target")
    return str(target / "release" / "clonefind")


@cache
def python_tools() -> Path:
    """The programs of a virtual environment that holds the peer and the other tools."""
    programs = STORE / "venv" / "bin"
    installed = programs.parent / "-".join(PYTHON_PACKAGES)
    if not installed.exists():
        call(sys.executable, "-m", "venv", programs.parent)
        call(programs / "pip", "install", "--quiet", *PYTHON_PACKAGES)
        installed.touch()
    return programs


def run_with_tools(module: str, *arguments: str) -> None:
    """Runs a benchmark that imports some of the tools."""
    command = [str(python_tools() / "python"), "-m", f"suite.{module}", *arguments]
    subprocess.run(command, cwd=PROJECT / "benches", check=True)


def peer_command(folder: Path, job: str = QUICKEST) -> list[str]:
    return [str(python_tools() / "jscpd"), str(folder), *PEER_FLAGS.split(), *job.split()]


def scratch() -> tempfile.TemporaryDirectory[str]:
    """A folder outside any repository, so that no config or ignore file reaches it."""
    return tempfile.TemporaryDirectory(prefix="clonefind-bench-")


def npm_package(spec: str) -> Path:
    """The files of `name@version`, without its dependencies."""
    folder = STORE / "npm" / spec
    if not (folder / "package").is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        call("npm", "pack", "--silent", spec, cwd=folder)
        call("tar", "-xzf", next(folder.glob("*.tgz")), cwd=folder)
    return folder / "package"


def tree(name: str) -> Path:
    """The folder of a named tree, unpacked on first use. Any other name is taken as a path."""
    if name in NPM_TREES:
        if not (STORE / name).is_dir():
            folders = {spec: npm_package(spec) / part for spec, part in NPM_TREES[name].items()}
            for spec, folder in folders.items():
                shutil.copytree(folder, STORE / name / spec)
        return STORE / name
    if name in GIT_TREES:
        if not (STORE / name).is_dir():
            check_out(*GIT_TREES[name], STORE / name)
        return STORE / name
    if name not in TREES:
        if not Path(name).is_dir():
            sys.exit(f"{name} is neither a folder nor one of: {', '.join(NAMES)}")
        return Path(name).resolve()
    if not (STORE / name).is_dir():
        unpack(TREES[name], STORE / name)
    return STORE / name


def keep_only(folder: Path, extensions: str) -> None:
    """With one language left, both tools read the same bytes."""
    kept = {f".{extension}" for extension in extensions.split()}
    for path in list(folder.rglob("*")):
        if path.is_symlink() or (path.is_file() and path.suffix not in kept):
            path.unlink()


def check_out(repository: str, commit: str, destination: Path) -> None:
    STORE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=STORE) as name:
        work = Path(name) / "work"
        git(Path(name), "init", "-q", "work")
        git(work, "fetch", "-q", "--depth=1", f"{HOST}/{repository}", commit)
        git(work, "checkout", "-q", "FETCH_HEAD")
        shutil.rmtree(work / ".git")
        keep_only(work, SCRIPTS)
        work.rename(destination)


def unpack(source: Tree, destination: Path) -> None:
    if shutil.which("apt-get") is None:
        sys.exit("the named trees come from Debian 12's packages; give folders with --trees")
    STORE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=STORE) as name:
        work = Path(name)
        try:
            call("apt-get", "download", source.package, cwd=work)
        except subprocess.CalledProcessError:
            sys.exit(f"cannot download {source.package}; run `apt-get update` on Debian 12")
        call("dpkg-deb", "--extract", next(work.glob("*.deb")), work)
        if source.archive:
            archive = next(path for path in work.rglob(source.archive) if not path.is_symlink())
            if archive.suffix == ".zip":
                with zipfile.ZipFile(archive) as opened:
                    opened.extractall(work)
            else:
                call("tar", "-xf", archive, source.folder, cwd=work)
        keep_only(work / source.folder, source.extensions)
        (work / source.folder).rename(destination)
