//! Past a reader's limit, the worst findings stay and the rest are counted.

use std::io::Write;

use crate::readers::*;
use crate::samples::{FIND, TOTAL};
use crate::sandbox::{Sandbox, items};

/// One group with `count` copies, in files that `name` names.
fn copied(count: usize, mut name: impl FnMut(usize) -> String) -> Sandbox {
    let sandbox = Sandbox::new();
    (0..=count).for_each(|number| sandbox.write(name(number), TOTAL));
    sandbox
}

fn numbered(number: usize) -> String {
    format!("{number:04}.c")
}

#[test]
fn github_gets_ten_annotations_of_a_level_and_no_group_takes_them_all() {
    let sandbox = copied(30, numbered);
    ["x.c", "y.c"].iter().for_each(|file| sandbox.write(file, FIND));
    let run = sandbox.run("--format github").expect(1);
    let alerts = alerts("github", &run.stdout);
    assert_eq!(alerts.len(), 10);
    assert_eq!(alert_places(&alerts)[..3], ["0001.c:1-10", "y.c:1-12", "0002.c:1-10"]);
    assert!(run.stderr.contains("github: left out 21 copies"), "{}", run.stderr);
    run.prints("\n::notice title=clonefind::This report has left out 21 copies");
}

#[test]
#[cfg(unix)]
fn an_annotation_fits_the_runners_limit() {
    let long = "😀".repeat(60);
    let wordy = |letter: &str| {
        let call = |number| format!("put(\"{number}{}\");", letter.repeat(60));
        TOTAL.replace("continue;", &(0..5).map(call).collect::<String>())
    };
    let sandbox = Sandbox::new();
    for (number, letter) in "😀😁😂😃😄😅😆😇😈".split_inclusive(|_| true).enumerate()
    {
        let code = if number == 0 { wordy(letter).replace("+=", "-=") } else { wordy(letter) };
        sandbox.write(format!("{long}/{long}/{long}/{long}/{number}.c"), code);
    }
    let alerts = sandbox.alerts("github", "");
    let longest = alerts.iter().map(|alert| alert.message.encode_utf16().count()).max();
    assert!((4090..=4096).contains(&longest.unwrap()), "{longest:?}");
}

#[test]
fn sarif_keeps_as_many_results_as_github() {
    let sandbox = copied(101, numbered);
    sandbox.write("z.c", WITH_SUSPECT);
    let run = sandbox.run("--pairs --format sarif").expect(1);
    let log = &run.json()["runs"][0];
    assert_eq!(items(&log["results"]).len(), 5000);
    assert_eq!(log["results"][0]["ruleId"], "duplicate-code");
    let left_out = format!("left out 1 suspect and {} copies", 102 * 101 / 2 - 5000);
    let notification = &log["invocations"][0]["toolExecutionNotifications"][0];
    assert!(text(&notification["message"]["text"]).contains(&left_out), "{notification}");
    assert!(run.stderr.contains(&left_out));
}

#[test]
fn sarif_fits_ten_megabytes_after_gzip_and_a_hundred_related_locations() {
    // Random names that lie further apart than gzip looks back cannot be compressed.
    let mut rng = fastrand::Rng::with_seed(1);
    let mut word = || (0..240).map(|_| rng.alphanumeric()).collect::<String>();
    let sandbox = copied(400, |_| format!("{}/{}.c", word(), word()));
    let run = sandbox.run("--format sarif").expect(1);
    let mut gzipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzipped.write_all(run.stdout.as_bytes()).unwrap();
    assert!((8_000_000..10_000_000).contains(&gzipped.finish().unwrap().len()));

    let log = run.json();
    let results = items(&log["runs"][0]["results"]);
    assert!(results.iter().all(|result| items(&result["relatedLocations"]).len() <= 100));
    let note = format!("left out {} copies, because GitHub takes 10 MB", 400 - results.len());
    assert!(run.stderr.contains(&note), "{}", run.stderr);
}

#[test]
fn markdown_fits_a_comment() {
    let sandbox = copied(60, numbered);
    sandbox.write("z.c", WITH_SUSPECT);
    sandbox
        .run("--format markdown")
        .expect(1)
        .prints("`z.c:8`")
        .prints("`0006.c:1-10`, and 54 more.");
    let sandbox = crate::screen::with_many_families(400);
    for (flags, bytes) in [("", 1_000..=8_500), ("--top 0", 60_000..=65_536)] {
        let run = sandbox.run(&format!("{flags} --format markdown")).expect(1);
        assert!(bytes.contains(&run.stdout.len()), "{}", run.stdout.len());
        let note = format!("left out {} families", 400 - run.stdout.matches("**saves ").count());
        assert!(run.stderr.contains(&note) && run.stdout.contains(&note), "{}", run.stderr);
    }
}

#[test]
fn html_states_how_many_groups_it_lacks() {
    let run = copied(224, numbered).run("--pairs --format html").expect(1);
    let note = format!("left out {} clone groups", 225 * 224 / 2 - 25_000);
    assert!(run.stderr.contains(&note) && run.stdout.contains(&note), "{}", run.stderr);
}
