"""What the packages say of the project, and the platforms that they are made for."""

import os
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DIST = ROOT / "dist"
BUILDS = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
PACKAGE: dict[str, str] = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]
VERSION = PACKAGE["version"]


@dataclass(frozen=True)
class Target:
    name: str
    # As Node.js and VS Code call it.
    platform: str
    wheel_tags: str

    @property
    def program(self) -> str:
        return "clonefind.exe" if "windows" in self.name else "clonefind"


# Linux builds are static, so one serves glibc and musl.
TARGETS = {
    target.name: target
    for target in [
        Target(
            "x86_64-unknown-linux-gnu", "linux-x64", "manylinux2014_x86_64 musllinux_1_1_x86_64"
        ),
        Target(
            "aarch64-unknown-linux-gnu",
            "linux-arm64",
            "manylinux2014_aarch64 musllinux_1_1_aarch64",
        ),
        Target("x86_64-apple-darwin", "darwin-x64", "macosx_10_12_x86_64"),
        Target("aarch64-apple-darwin", "darwin-arm64", "macosx_11_0_arm64"),
        Target("x86_64-pc-windows-msvc", "win32-x64", "win_amd64"),
    ]
}


def call(*command: str | Path, cwd: Path = ROOT, **variables: str) -> None:
    # On Windows, `npm` is a script that only a search of PATH finds.
    program = shutil.which(command[0]) or sys.exit(f"{command[0]} is needed, and not on PATH")
    done = subprocess.run([program, *command[1:]], cwd=cwd, env=os.environ | variables, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed")


@cache
def compiler() -> dict[str, str]:
    lines = subprocess.check_output(["rustc", "-vV"], text=True).splitlines()
    return dict(line.split(": ", 1) for line in lines if ": " in line)


def host() -> str:
    return compiler()["host"]
