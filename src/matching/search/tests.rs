//! One table of cases and one set of properties, for every engine and instruction set.

use fastrand::Rng;

use super::{BlockSearcher, Engine, Error, Names, Options, Searcher};
use crate::matching::testing::{distance, random_string, symbols};
use crate::matching::vector::Isa;
use crate::matching::{Class, Symbol};

const BOTH: [Names; 2] = [Names::Renamed, Names::Exact];

pub fn distance_under(names: Names, pattern: &[Symbol], region: &[Symbol]) -> usize {
    let differs = |&(a, b): &(&Symbol, &Symbol)| a != b && ![a, b].contains(&&Symbol::HOLE);
    match names {
        Names::Renamed => distance(pattern, region),
        Names::Exact => pattern.iter().zip(region).filter(differs).count(),
    }
}

pub fn brute_force(pattern: &[Symbol], text: &[Symbol], options: Options) -> Vec<usize> {
    let distances =
        text.windows(pattern.len()).map(|at| distance_under(options.names, pattern, at));
    distances.enumerate().filter(|&(_, distance)| distance <= options.k).map(|(at, _)| at).collect()
}

pub fn engines_for(options: Options) -> impl Iterator<Item = Options> {
    let able = Engine::ALL.iter().filter(move |engine| engine.check(options).is_ok());
    able.map(move |&engine| options.engine(engine))
}

/// A short unit repeated, with about one symbol in `flaw_rate` replaced.
pub fn near_periodic(
    rng: &mut Rng,
    alphabet: &str,
    length: usize,
    flaw_rate: usize,
) -> Vec<Symbol> {
    let period = rng.usize(1..7);
    let unit = random_string(rng, alphabet, period);
    let mut string: Vec<Symbol> = unit.into_iter().cycle().take(length).collect();
    add_flaws(rng, &mut string, alphabet, flaw_rate);
    string
}

fn add_flaws(rng: &mut Rng, string: &mut [Symbol], alphabet: &str, rate: usize) {
    for symbol in string {
        if rng.usize(..rate) == 0 {
            *symbol = random_string(rng, alphabet, 1)[0];
        }
    }
}

/// A text, a flawed piece of it as the pattern, and k.
pub fn random_case(rng: &mut Rng) -> (Vec<Symbol>, Vec<Symbol>, usize) {
    let alphabet = ["ab", "abc", "ab+", "abc+;12"][rng.usize(..4)];
    let (length, flaw_rate) = (rng.usize(1..220), [1, 8, 25, 60][rng.usize(..4)]);
    let mut text = near_periodic(rng, alphabet, length, flaw_rate);
    let start = rng.usize(..length);
    let longest = if flaw_rate == 1 { 16 } else { 90 };
    let mut pattern = text[start..length.min(start + rng.usize(1..longest))].to_vec();
    add_flaws(rng, &mut pattern, alphabet, 30);
    for string in [&mut pattern[..], &mut text] {
        if rng.usize(..3) == 0 {
            let rate = rng.usize(2..30);
            add_flaws(rng, string, "_", rate);
        }
    }
    if pattern.iter().all(|&symbol| symbol == Symbol::HOLE) {
        pattern[0] = symbols("a")[0];
    }
    (pattern, text, [0, 0, 1, 1, 2, 3, 5, 9][rng.usize(..8)])
}

fn assert_all_find(pattern: &[Symbol], text: &[Symbol], options: Options, expected: &[usize]) {
    for options in engines_for(options) {
        let mut searcher = Searcher::new(pattern, options).unwrap();
        assert_eq!(searcher.find(text), expected, "{options:?} {pattern:?} {text:?}");
        for instructions in Isa::all().filter(|_| options.engine == Engine::Direct) {
            searcher.direct.instructions = instructions;
            assert_eq!(searcher.find(text), expected, "{instructions:?} {options:?} {pattern:?}");
        }
    }
}

#[test]
fn table_of_cases() {
    use Names::{Exact, Renamed};
    let cases: &[(&str, &str, Names, usize, &[usize])] = &[
        // Hazay et al.: the predecessor string of the introduction, and Example 1.
        ("aabbaba", "xyyxxyxy", Renamed, 0, &[1]),
        ("abab", "cdcddefee", Renamed, 0, &[0]),
        ("abaa", "cdcddefee", Renamed, 0, &[1, 5]),
        ("ababaabaa", "cdcddefee", Renamed, 3, &[]),
        ("ababaabaa", "cdcddefee", Renamed, 4, &[0]),
        // Baba et al.: the score vector (3, 1, 1, 5, 2, 0), and the strings of greatest variance.
        ("abbac", "acbabbaccb", Exact, 0, &[3]),
        ("abbac", "acbabbaccb", Exact, 2, &[0, 3]),
        ("abbac", "acbabbaccb", Exact, 3, &[0, 3, 4]),
        ("abbac", "acbabbaccb", Exact, 4, &[0, 1, 2, 3, 4]),
        ("bbbaab", "aaabba", Exact, 5, &[]),
        ("bbbaab", "aaabba", Renamed, 0, &[0]),
        // A bijection neither merges nor splits, and keeps to a class.
        ("a+b", "x+x+y", Renamed, 0, &[2]),
        ("a+a", "x+x+y", Renamed, 0, &[0]),
        ("a+1", "2+x+3-4", Renamed, 0, &[2]),
        ("a+1", "2+x+3-4", Renamed, 2, &[0, 2, 4]),
        // Holes.
        ("a_a", "x+xyx", Renamed, 0, &[0, 2]),
        ("aba", "x_xyy", Renamed, 0, &[0, 1]),
        ("_a_", "aaba", Exact, 0, &[0]),
        ("a_b", "a+b_a_", Exact, 0, &[0, 3]),
        ("ab_c_d", "abxcxxabxxxx", Exact, 1, &[0]),
        ("ab", "___", Exact, 0, &[0, 1]),
        // Edges.
        ("a", "", Renamed, 0, &[]),
        ("abc", "ab", Exact, 9, &[]),
        ("+", "+-+", Exact, 0, &[0, 2]),
        ("a+", "---", Renamed, usize::MAX, &[0, 1]),
        ("a+", "---", Exact, usize::MAX, &[0, 1]),
    ];
    for &(pattern, text, names, k, expected) in cases {
        let options = Options::default().names(names).k(k);
        assert_eq!(brute_force(&symbols(pattern), &symbols(text), options), expected, "{pattern}");
        assert_all_find(&symbols(pattern), &symbols(text), options, expected);
    }
}

#[test]
fn every_engine_equals_brute_force() {
    let mut rng = Rng::with_seed(10);
    for _ in 0..2500 {
        let (pattern, text, k) = random_case(&mut rng);
        for options in BOTH.map(|names| Options::default().names(names).k(k)) {
            assert_all_find(&pattern, &text, options, &brute_force(&pattern, &text, options));
        }
    }
}

#[test]
fn long_patterns_and_large_k_at_the_threshold() {
    let mut rng = Rng::with_seed(11);
    for round in 0..24 {
        let (alphabet, flaw_rate) = (["ab+", "abc;_"][round % 2], [1, 6, 100][round % 3]);
        let text = near_periodic(&mut rng, alphabet, 1100, flaw_rate);
        let mut pattern = text[100..rng.usize(400..1000)].to_vec();
        add_flaws(&mut rng, &mut pattern, "abc+", 100);
        for names in BOTH {
            let region = &text[rng.usize(..100)..][..pattern.len()];
            let options =
                Options::default().names(names).k(distance_under(names, &pattern, region));
            assert_all_find(&pattern, &text, options, &brute_force(&pattern, &text, options));
        }
    }
}

#[test]
fn matches_straddle_chunks_and_ids_may_be_large() {
    let unit: Vec<Symbol> =
        (0..7).map(|id| Symbol::new(Class::String, Symbol::MAX_ID - id)).collect();
    let text: Vec<Symbol> = unit.into_iter().cycle().take(70_000).collect();
    for (names, period) in [(Names::Renamed, 1), (Names::Exact, 7)] {
        let expected: Vec<usize> = (0..=text.len() - 30).step_by(period).collect();
        for k in [0, 2] {
            assert_all_find(&text[..30], &text, Options::default().names(names).k(k), &expected);
        }
    }
}

#[test]
fn compare_at_follows_the_options() {
    let text = symbols("+xyx");
    let at = |names, start| {
        let searcher = Searcher::new(&symbols("xxx"), Options::default().names(names)).unwrap();
        searcher.compare_at(&text, start).map(|found| (found.bijection.len(), found.mismatches))
    };
    assert_eq!(at(Names::Renamed, 1), Some((1, vec![1])));
    assert_eq!(at(Names::Exact, 0), Some((0, vec![0, 2])));
    assert_eq!([at(Names::Exact, 2), at(Names::Exact, usize::MAX)], [None, None]);
}

#[test]
fn errors_say_what_would_work() {
    let error = |pattern: &[Symbol], options| Searcher::new(pattern, options).unwrap_err();
    assert_eq!(error(&[], Options::default()), Error::EmptyPattern);
    assert_eq!(error(&symbols("__"), Options::default()), Error::OnlyHoles);
    let too_long = error(&vec![Symbol::HOLE; (1 << 24) + 1], Options::default());
    assert!(matches!(too_long, Error::PatternTooLong { .. }));
    assert_eq!(
        error(&symbols("a"), Options::default().names(Names::Exact).k(1).engine(Engine::Fft))
            .to_string(),
        "the fft engine does not support mismatches; use one of: auto, direct, islands, sections"
    );
    assert_eq!(
        "fast".parse::<Engine>().unwrap_err().to_string(),
        "there is no engine named `fast`; use one of: auto, direct, hazay, fft, islands, sections"
    );
}

#[test]
fn engine_names_round_trip() {
    for &engine in Engine::ALL {
        assert_eq!(engine.to_string().parse(), Ok(engine));
    }
}

const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<Searcher>();
    is_shareable::<BlockSearcher>();
};
