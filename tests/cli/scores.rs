//! `search --scores`.

use serde_json::{Value, json};

use crate::samples::*;
use crate::sandbox::*;

/// The text and pattern of Baba and colleagues' figure.
fn figure(flags: &str) -> Value {
    let sandbox =
        Sandbox::with(&[("a.c", "a c b a b b a c c b"), ("b.c", "a"), ("p.txt", "a b b a c")]);
    sandbox
        .run(&format!("search --pattern-file p.txt --lang c --scores --format json {flags}"))
        .expect(0)
        .json()
}

#[test]
fn the_exact_vector_counts_what_agrees_with_or_without_renaming() {
    let expected =
        json!([{ "path": "a.c", "values": [3, 1, 1, 5, 2, 0] }, { "path": "b.c", "values": [] }]);
    assert_eq!(figure("--exact-names")["scores"], expected);
    assert_eq!(figure("")["scores"][0]["values"], json!([4, 3, 3, 5, 3, 3]));
}

#[test]
fn more_samples_come_closer_and_a_seed_draws_others() {
    let error = |flags: &str| -> f64 {
        let report = figure(&format!("--exact-names {flags}"));
        let values =
            items(&report["scores"][0]["values"]).iter().map(|value| value.as_f64().unwrap());
        values.zip([3.0, 1.0, 1.0, 5.0, 2.0, 0.0]).map(|(value, exact)| (value - exact).abs()).sum()
    };
    assert!(error("--samples 5000") < 0.5 && error("--samples 1") > 1.0);
    assert_ne!(error("--samples 50"), error("--samples 50 --seed 1"));
}

#[test]
fn text_draws_a_strip_for_each_of_the_closest_files() {
    let sandbox = Sandbox::with(&[
        ("a.c", &[FIND, FLUSH].concat()),
        ("b.c", &[FIND, &renamed_total(), FLUSH].concat()),
        ("p.txt", TOTAL),
    ]);
    let search =
        |flags: &str| sandbox.run(&format!("search --pattern-file p.txt --lang c {flags}"));
    let text = search("--scores").expect(0).stdout;
    let lines: Vec<&str> = text.lines().collect();
    assert!(lines[0].starts_with("b.c:13-22") && lines[2].starts_with("a.c:"), "{text}");
    assert_eq!([1, 3].map(|strip| lines[strip].matches('█').count()), [1, 0]);
    search("--samples 4").fails_with("--scores");
    search("--scores --samples 0").fails_with("--samples");
    search("--scores --best 2").fails_with("--best");
    sandbox.write("p.txt", TOTAL.repeat(9));
    search("--scores").expect(1).prints("longer than each of 2 files");
}
