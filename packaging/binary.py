"""Builds the program that is shipped: with LTO, and on request optimised by a profile."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from project import BUILDS, TARGETS, call, compiler

# What the profile is taken on. The benchmarks of speed use none of these.
TRAINING = {
    "apache/commons-io": "d83aeb6f4774aee75d857b29fb6cd89132c9a91b",
    "celery/celery": "5dc781f0bd5f36186bfcc74e0a4f9f654452c69b",
    "grpc/grpc-go": "4793ad0474669eafbd5346c8a3d098fdfa542498",
    "launchbadge/sqlx": "9d6bf6629f172d32fe1e6cafe8071439d213fc75",
    "libuv/libuv": "6179e7af87413396d5853a1c3722c8b5749336c8",
    "sequelize/sequelize": "c7700944925914dd936e96ad2dabb4dbdf7e9477",
}
SCANS = [["--no-cache"], ["--max-gap", "30"], ["--since", "HEAD"]]
TUNING = BUILDS / "tuning"


def llvm_tool(name: str) -> str | None:
    """One that reads and writes the same profiles as the Rust compiler."""
    major = compiler()["LLVM version"].split(".")[0]
    libraries = subprocess.check_output(["rustc", "--print", "target-libdir"], text=True).strip()
    return shutil.which(name, path=Path(libraries).parent / "bin") or shutil.which(
        f"{name}-{major}"
    )


def compiled(target: str, profile_flag: str = "") -> Path:
    flags = [] if "apple" in target else ["-Ctarget-feature=+crt-static"]
    variables = {}
    if profile_flag:
        flags.append(f"-C{profile_flag}")
        # Half of a scan is spent in tree-sitter, which is C.
        if clang := llvm_tool("clang"):
            name = target.replace("-", "_")
            variables = {f"CC_{name}": clang, f"CFLAGS_{name}": f"-f{profile_flag}"}
        else:
            print("No clang of the compiler's LLVM, so only the Rust is tuned.", file=sys.stderr)
    arguments = ["build", "--locked", "--profile", "dist", "--target", target]
    variables["CARGO_ENCODED_RUSTFLAGS"] = "\x1f".join(flags)
    call("cargo", *arguments, cwd=Path(__file__).parent, **variables)
    return BUILDS / target / "dist" / TARGETS[target].program


def checkout(repository: str, commit: str) -> Path:
    folder = TUNING / commit
    if not (folder / ".git" / "index").exists():
        call("git", "init", "-q", folder)
        call(
            "git",
            "fetch",
            "-q",
            "--depth=1",
            f"https://github.com/{repository}",
            commit,
            cwd=folder,
        )
        call("git", "checkout", "-q", commit, cwd=folder)
    return folder


def build(target: str, is_tuned: bool) -> Path:
    if not is_tuned:
        return compiled(target)
    merger = llvm_tool("llvm-profdata") or sys.exit("run `rustup component add llvm-tools` first")
    folders = [checkout(*source) for source in TRAINING.items()]
    raw, merged = TUNING / "raw", TUNING / "merged.profdata"
    program = compiled(target, f"profile-generate={raw}")
    shutil.rmtree(raw, ignore_errors=True)
    variables = os.environ | {"CLONEFIND_CACHE_DIR": str(raw / "cache")}
    for folder in folders:
        for flags in SCANS:
            command = [str(program), "--format", "json", "--exit-zero", *flags]
            subprocess.run(
                command, cwd=folder, env=variables, stdout=subprocess.DEVNULL, check=True
            )
    call(merger, "merge", "-o", merged, *raw.glob("*.profraw"))
    return compiled(target, f"profile-use={merged}")
