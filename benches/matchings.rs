//! Times the weighted matchings, and how comparing and searching grow with m and k.
//!
//! `cargo bench --bench matchings` prints Markdown tables. Everything runs on one thread.

// The library does not export its two methods.
#[allow(dead_code, unused_imports, reason = "only the two methods are timed")]
#[path = "../src/matching/assignment/mod.rs"]
mod assignment;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use assignment::Edge;
use assignment::decomposition::Cover;
use assignment::hungarian::Hungarian;
use clonefind::matching::search::{Engine, Options, Searcher};
use clonefind::matching::{Class, Symbol, compare, optimal_bijections};

const PATIENCE: Duration = Duration::from_millis(200);
const LOCATIONS: usize = 50;

fn main() {
    growth(
        "One matching of m random pairs",
        "m",
        ["Hungarian", "Decomposition"],
        &[16, 64, 256, 1024, 4096, 16_384],
        |length| {
            let edges = graph(length);
            let mut hungarian = Hungarian::default();
            [
                time(|| hungarian.solve(&edges).count()),
                time(|| Cover::lightest(&edges).matching(|_| false).len()),
            ]
        },
    );
    growth(
        "Two strings of m random names",
        "m",
        ["`compare`", "100 best bijections"],
        &[1250, 5000, 20_000, 80_000, 320_000],
        |length| {
            let [left, right] = [1, 2].map(|seed| names(length, length / 4, seed));
            [
                time(|| compare(&left, &right).distance()),
                time(|| optimal_bijections(&left, &right).take(100).count()),
            ]
        },
    );
    // Nearly all positions pair off, so each location has between k/2 and k conflicts.
    growth(
        "`hazay` where every location needs a matching",
        "k",
        ["One location"],
        &[64, 256, 1024, 4096, 16_384],
        |k| {
            let length = 9 * k / 5;
            let options = Options::default().k(k).engine(Engine::Hazay);
            let searcher = Searcher::new(&names(length, length / 4, 1), options)
                .expect("the pattern has names");
            let text = names(length + LOCATIONS - 1, length / 4, 2);
            [time(|| searcher.find(&text).len()) / LOCATIONS as f64]
        },
    );
}

fn names(length: usize, different: usize, seed: u64) -> Vec<Symbol> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| Symbol::new(Class::Name, rng.u32(..different as u32))).collect()
}

fn graph(length: usize) -> Vec<Edge> {
    let [left, right] = [1, 2].map(|seed| names(length, length / 4, seed));
    let mut weights = BTreeMap::new();
    left.iter().zip(&right).for_each(|(a, b)| *weights.entry((a.id(), b.id())).or_default() += 1);
    weights.into_iter().map(|((left, right), weight)| Edge { left, right, weight }).collect()
}

/// The least of some runs, in milliseconds.
fn time(mut work: impl FnMut() -> usize) -> f64 {
    let (began, mut least) = (Instant::now(), Duration::MAX);
    while least == Duration::MAX || began.elapsed() < PATIENCE {
        let started = Instant::now();
        black_box(work());
        least = least.min(started.elapsed());
    }
    1e3 * least.as_secs_f64()
}

/// The last row is the exponent of growth from the second size to the largest.
fn growth<const N: usize>(
    title: &str,
    variable: &str,
    columns: [&str; N],
    sizes: &[usize],
    measure: impl Fn(usize) -> [f64; N],
) {
    println!(
        "\n## {title}, in ms\n\n| {variable} | {} |\n|--:|{}",
        columns.join(" | "),
        "--:|".repeat(N)
    );
    let rows: Vec<[f64; N]> = sizes.iter().map(|&size| measure(size)).collect();
    for (size, times) in sizes.iter().zip(&rows) {
        println!("| {size} | {} |", times.map(|time| format!("{time:.4}")).join(" | "));
    }
    let last = sizes.len() - 1;
    let exponent = |column: usize| {
        (rows[last][column] / rows[1][column]).log(sizes[last] as f64 / sizes[1] as f64)
    };
    println!(
        "| Exponent | {} |",
        Vec::from_iter((0..N).map(|column| format!("{:.2}", exponent(column)))).join(" | ")
    );
}
