//! The index may be in any state, and results stay the same.

use std::fs;
use std::path::PathBuf;

use crate::samples::*;
use crate::sandbox::*;

const GATE: &str = "--staged --format json";

/// So many files are committed, and a copy of one is staged. Also gives the report without a cache.
fn staged_paste(files: u64) -> (Sandbox, String) {
    let sandbox = Sandbox::repository(&[]);
    (0..files).for_each(|seed| sandbox.write(format!("f{seed}.c"), function("f", seed, 6)));
    sandbox.commit();
    sandbox.write("new.c", function("g", 7, 6));
    sandbox.git("add -A");
    let expected = sandbox.run(&format!("{GATE} --no-cache")).expect(1).stdout;
    (sandbox, expected)
}

fn on_shelf(sandbox: &Sandbox, shelf: &str) -> Vec<PathBuf> {
    sandbox
        .cache_entries()
        .into_iter()
        .filter(|entry| entry.extension().unwrap() == shelf)
        .collect()
}

#[test]
fn a_warm_gate_reads_only_the_files_that_matter_and_an_edit_rewrites_one_page() {
    let (sandbox, expected) = staged_paste(200);
    assert_eq!(sandbox.run(GATE).stdout, expected);
    let pages = on_shelf(&sandbox, "index");
    on_shelf(&sandbox, "tokens").iter().for_each(|record| fs::remove_file(record).unwrap());
    assert_eq!(sandbox.run(GATE).stdout, expected);
    assert_eq!(
        (on_shelf(&sandbox, "tokens").len(), on_shelf(&sandbox, "index")),
        (2, pages.clone())
    );

    sandbox.write("f9.c", FIND);
    sandbox.git("add -A");
    sandbox.run(GATE).expect(1);
    assert!(pages.len() > 2 && on_shelf(&sandbox, "index").len() == pages.len() + 1);
}

#[test]
fn results_equal_those_without_a_cache_through_edits_moves_commits_and_switches() {
    let (mut rng, sandbox) = (fastrand::Rng::with_seed(1), Sandbox::repository(&[]));
    let code = |rng: &mut fastrand::Rng| function(&format!("f{}", rng.u8(..)), rng.u64(..25), 6);
    (0..60)
        .for_each(|number| sandbox.write(format!("d{}/f{number}.c", number % 3), code(&mut rng)));
    sandbox.commit();
    sandbox.git("branch other");
    // Only then is a file on disk known by its stamp.
    std::thread::sleep(std::time::Duration::from_secs(3));
    let (mut groups, mut twins) = (0, 0);
    for step in 0..40 {
        let files = sandbox.git("ls-files");
        let file = rng.choice(Vec::from_iter(files.lines())).unwrap();
        match rng.u8(..8) {
            0 => sandbox.write(file, sandbox.read(file) + &code(&mut rng)),
            1 | 2 => sandbox.write(file, sandbox.read(file).replacen("(x ", "(x + 1 ", 1)),
            3 => sandbox.write(file, format!("// @generated\n{}", sandbox.read(file))),
            4 => drop(sandbox.git(&format!("mv {file} d0/moved{step}.c"))),
            5 => drop(sandbox.git(&format!("rm -qf {file}"))),
            _ => {
                sandbox.git("commit -qam step --allow-empty");
                sandbox.git(["switch -q main", "switch -q other"][rng.usize(..2)]);
            }
        }
        if rng.bool() {
            sandbox.git("add -A");
        }
        let mode =
            ["--staged", "--since HEAD", "--since main --max-gap 30", "--focus d1 --no-history"]
                [step % 4];
        let report = sandbox.json(mode);
        assert_eq!(report, sandbox.json(&format!("{mode} --no-cache")), "step {step}: {mode}");
        groups += items(&report["groups"]).len();
        twins += report["twins"].as_array().map_or(0, Vec::len);
    }
    assert!(groups > 20 && twins > 3 && on_shelf(&sandbox, "index").len() > 10, "{groups} {twins}");
}

#[test]
fn an_edit_that_keeps_size_and_date_is_seen_in_a_file_that_the_index_has() {
    let (old, new) = (function("f", 1, 6), function("f", 2, 6));
    let length = old.len().max(new.len());
    let sandbox = Sandbox::with(&[("a.c", &new), ("b.c", &format!("{old:length$}"))]);
    let file = || fs::File::options().write(true).open(sandbox.path("b.c")).unwrap();
    let settle = || std::thread::sleep(std::time::Duration::from_secs(3));
    let date = file().metadata().unwrap().modified().unwrap();
    settle();
    sandbox.run("--focus a.c").expect(0);
    sandbox.write("b.c", format!("{new:length$}"));
    file().set_modified(date).unwrap();
    settle();
    sandbox.run("--focus a.c").expect(1);
}

#[test]
fn damaged_pages_are_written_again() {
    let (sandbox, expected) = staged_paste(200);
    sandbox.run(GATE);
    let pages = on_shelf(&sandbox, "index");
    let contents = || Vec::from_iter(pages.iter().map(|page| fs::read(page).unwrap()));
    let good = contents();
    let mut flipped = good[1].clone();
    flipped[100] ^= 1;
    for (page, bytes) in pages.iter().zip([&good[0][..40], &flipped, &good[0]]) {
        fs::write(page, bytes).unwrap();
    }
    assert_eq!((sandbox.run(GATE).stdout, contents()), (expected, good));
}

#[test]
fn runs_that_are_killed_or_run_at_once_harm_no_other() {
    let (sandbox, expected) = staged_paste(300);
    let has_page = || !on_shelf(&sandbox, "index").is_empty();
    assert_eq!(sandbox.race_and_kill(GATE, has_page), [&*expected; 4]);
}

/// A limit on the size of files makes every larger write fail part of the way.
#[cfg(unix)]
#[test]
fn a_full_disk_is_no_error_and_leaves_nothing_broken() {
    let (sandbox, expected) = staged_paste(100);
    let script = format!("trap '' XFSZ; ulimit -f 1; \"$0\" {GATE}");
    let run = Run::of(sandbox.command("sh").args(["-c", &script, PROGRAM]));
    let pages = on_shelf(&sandbox, "index").len();
    assert_eq!(
        (&run.stdout, &*run.stderr, sandbox.run(GATE).stdout),
        (&expected, "", expected.clone())
    );
    assert!(pages < on_shelf(&sandbox, "index").len());
}

#[test]
fn under_a_tight_limit_the_pages_stay_and_the_tokens_go() {
    let (sandbox, expected) = staged_paste(1200);
    let run = || Run::of(sandbox.clonefind(GATE).env("CLONEFIND_CACHE_MB", "4")).stdout;
    assert_eq!(run(), expected);
    let (pages, tokens) = (on_shelf(&sandbox, "index"), on_shelf(&sandbox, "tokens"));
    let dates =
        || Vec::from_iter(pages.iter().map(|page| page.metadata().unwrap().modified().unwrap()));
    let before = dates();
    assert_eq!((run(), on_shelf(&sandbox, "index"), dates()), (expected, pages.clone(), before));
    assert!(pages.len() + tokens.len() <= (4 << 20) / 4096 && pages.len() > 10);
}
