//! `--raw` against every pair of regions.

use super::*;

/// Every maximal match, straight from the definition.
fn oracle(files: &[Vec<String>], settings: &Settings) -> Vec<[Place; 2]> {
    let strings: Vec<Vec<Symbol>> =
        files.iter().map(|file| symbols(file, settings.literals)).collect();
    let is_match = |[a, b]: [Place; 2]| {
        let [left, right] =
            [a, b].map(|(file, start, length)| strings[file].get(start..start + length));
        !overlap(a, b)
            && left
                .zip(right)
                .is_some_and(|(left, right)| testing::distance(left, right) <= settings.k as usize)
    };
    let starts: Vec<(usize, usize)> = (0..files.len())
        .flat_map(|file| (0..files[file].len()).map(move |start| (file, start)))
        .collect();
    let mut maximal = Vec::new();
    for (index, a) in starts.iter().enumerate() {
        for b in &starts[index + 1..] {
            let pair = |back: usize, length: usize| {
                [a, b].map(|&(file, start)| (file, start - back, length))
            };
            let longest = (settings.min_len as usize..)
                .take_while(|&length| is_match(pair(0, length)))
                .last();
            let is_left_maximal =
                |&length: &usize| a.1 == 0 || b.1 == 0 || !is_match(pair(1, length + 1));
            maximal.extend(longest.filter(is_left_maximal).map(|length| pair(0, length)));
        }
    }
    maximal.sort_unstable();
    maximal
}

/// Random tokens, repeats of a short period, and renamed copies of earlier text, with some noise.
fn random_files(rng: &mut fastrand::Rng, alphabet: &str, min_len: usize) -> Vec<Vec<String>> {
    let alphabet: Vec<&str> = alphabet.split(' ').collect();
    let mut text: Vec<&str> = Vec::new();
    while text.len() < 4 * min_len + 20 {
        let back = match rng.u8(..3) {
            0 => 0,
            1 => rng.usize(..=text.len().min(5)),
            _ => rng.usize(..=text.len()),
        };
        let swaps_names = rng.bool();
        for _ in 0..rng.usize(1..3 * min_len) {
            text.push(match text.get(text.len() - back).filter(|_| rng.usize(..min_len) > 0) {
                Some(&"a") if swaps_names => "b",
                Some(&"b") if swaps_names => "a",
                Some(earlier) => earlier,
                None => alphabet[rng.usize(..alphabet.len())],
            });
        }
    }
    let (first, second) = text.split_at(rng.usize(..=text.len()));
    [first, second]
        .iter()
        .map(|file| file.iter().map(|token| token.to_string()).collect())
        .collect()
}

/// Goes on until `rounds` of the inputs have had matches.
fn check(min_len: u32, k: u32, rounds: usize) {
    let mut rng = fastrand::Rng::with_seed(u64::from(min_len * 100 + k));
    let (mut round, mut with_matches) = (0, 0);
    while with_matches < rounds {
        let alphabet = ["a b", "a b c ;", "a b + 1 2", "a b c + ; ( ) 1"][round % 4];
        let literals = if round % 8 < 6 { Literals::Rename } else { Literals::Exact };
        let settings = Settings { min_len, k, literals, raw: true, ..Settings::default() };
        let tree = Tree::of(random_files(&mut rng, alphabet, min_len as usize));
        let expected = oracle(&tree.files, &settings);
        assert_eq!(tree.pairs(&settings), expected, "{:?}", tree.files);
        tree.assert_groups_cover(&expected, &settings);
        with_matches += usize::from(!expected.is_empty());
        round += 1;
    }
}

#[test]
fn without_mismatches() {
    check(6, 0, 30);
    check(17, 0, 8);
}

#[test]
fn with_one_mismatch() {
    check(12, 1, 24);
    check(21, 1, 8);
}

#[test]
fn with_two_mismatches() {
    check(18, 2, 16);
    check(40, 2, 4);
}

#[test]
fn with_more_mismatches() {
    check(24, 3, 6);
    check(37, 5, 4);
}

#[test]
fn with_windows_longer_than_a_vector() {
    let mut rng = fastrand::Rng::with_seed(8);
    for (min_len, k) in [(70, 3), (160, 25), (420, 69)] {
        let original: Vec<String> =
            (0..min_len).map(|_| ["+", "-", ";", "x", "("][rng.usize(..5)].into()).collect();
        for edits in [k, k + 1] {
            let mut copy = original.clone();
            rng.choose_multiple(0..min_len, edits).into_iter().for_each(|at| copy[at] = "%".into());
            let settings =
                Settings { min_len: min_len as u32, k: k as u32, raw: true, ..Settings::default() };
            let expected =
                if edits == k { vec![[(0, 0, min_len), (1, 0, min_len)]] } else { vec![] };
            assert_eq!(Tree::of(vec![original.clone(), copy]).pairs(&settings), expected);
        }
    }
}
