//! The cache may be in any state, and results stay the same.

use std::fs;

use crate::samples::*;
use crate::sandbox::*;

fn tree(files: usize) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    for n in 0..files {
        sandbox.write(
            format!("f{n}.c"),
            renamed(
                [TOTAL, FIND][n % 2],
                &[("sum", &format!("sum{n}")), ("slot", &format!("slot{n}"))],
            ),
        );
    }
    let expected = sandbox.run("--no-cache").expect(1).stdout;
    assert!(!sandbox.cache().exists());
    (sandbox, expected)
}

#[test]
fn a_warm_run_rewrites_nothing_and_shares_entries_with_the_index() {
    let (sandbox, expected) = tree(4);
    let dates = || {
        sandbox
            .cache_entries()
            .iter()
            .map(|entry| fs::metadata(entry).unwrap().modified().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(sandbox.run("").stdout, expected);
    let cold = dates();
    assert_eq!((cold.len(), fs::read_dir(sandbox.path("")).unwrap().count()), (4, 4));
    assert_eq!(sandbox.run("").stdout, expected);
    sandbox.git("init -q");
    sandbox.git("add -A");
    sandbox.run("--staged").expect(1);
    assert_eq!(dates(), cold);
}

#[test]
fn damaged_entries_are_misses() {
    let (sandbox, expected) = tree(6);
    sandbox.run("");
    let entries = sandbox.cache_entries();
    let good: Vec<Vec<u8>> = entries.iter().map(|entry| fs::read(entry).unwrap()).collect();
    let mut flipped = good[2].clone();
    flipped[100] ^= 1;
    for (entry, bytes) in
        entries.iter().zip([&[][..], &good[1][..50], &flipped, &good[0], &[0xff; 999]])
    {
        fs::write(entry, bytes).unwrap();
    }
    assert_eq!(sandbox.run("").stdout, expected);
    assert_eq!(entries.iter().map(|entry| fs::read(entry).unwrap()).collect::<Vec<_>>(), good);
}

#[test]
fn an_edit_that_keeps_size_and_date_is_seen() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", TOTAL)]);
    sandbox.run("").prints("exact copy");
    let date = fs::metadata(sandbox.path("b.c")).unwrap().modified().unwrap();
    sandbox.write("b.c", TOTAL.replace("<=", ">="));
    fs::File::options().write(true).open(sandbox.path("b.c")).unwrap().set_modified(date).unwrap();
    sandbox.run("").prints("1 mismatch");
}

#[test]
fn flags_mean_the_same_whichever_run_filled_the_cache() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", &format!("// @generated\n{TOTAL}"))]);
    for flags in [
        "",
        "--include-generated",
        "",
        "--include-generated --max-file-size 250",
        "--include-generated --literals exact",
    ] {
        assert_eq!(sandbox.json(flags), sandbox.json(&format!("{flags} --no-cache")));
    }
}

#[test]
fn a_cache_that_cannot_be_written_is_no_error() {
    let (sandbox, expected) = tree(4);
    fs::write(sandbox.cache(), "a file where the folder should be").unwrap();
    let run = sandbox.run("");
    assert_eq!((run.stdout, run.stderr), (expected, String::new()));
}

#[test]
fn concurrent_and_killed_runs_harm_no_other() {
    let (sandbox, expected) = tree(300);
    assert_eq!(sandbox.race_and_kill("", || !sandbox.cache_entries().is_empty()), [&*expected; 4]);
}

#[test]
fn its_size_is_bounded() {
    let (sandbox, expected) = tree(600);
    let with_bound =
        |megabytes| Run::of(sandbox.clonefind("").env("CLONEFIND_CACHE_MB", megabytes));
    assert_eq!(with_bound("1").stdout, expected);
    let blocks = sandbox.cache_entries().len();
    assert!((100..=(1 << 20) / 4096).contains(&blocks), "{blocks}");
    with_bound("lots").fails_with("CLONEFIND_CACHE_MB");
}

/// Bytes after the end of an ELF file change its hash and nothing else.
#[cfg(target_os = "linux")]
#[test]
#[cfg_attr(windows, ignore = "needs `sh`")]
fn another_build_uses_none_of_the_entries() {
    let (sandbox, expected) = tree(4);
    sandbox.run("");
    let script = "cp \"$0\" ../other && echo >> ../other && ../other";
    assert_eq!(Run::of(sandbox.command("sh").args(["-c", script, PROGRAM])).stdout, expected);
    assert_eq!(sandbox.cache_entries().len(), 8);
}
