use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::profile::{SHAPES, WORDS};
use super::*;
use crate::corpus::{Corpus, Loaded, Reading, Request};
use crate::source::Origin;
use crate::syntax::Language;

const WORDS_USED: [&str; 12] =
    ["add", "bag", "cut", "dig", "fix", "hop", "map", "nod", "put", "run", "tap", "zip"];

/// Random functions that only call, and the words that each has.
fn program(rng: &mut fastrand::Rng, count: usize) -> (Corpus, Vec<BTreeSet<&'static str>>) {
    let calls = Vec::from_iter((0..count).map(|_| {
        Vec::from_iter(
            (0..rng.usize(2..7)).map(|_| WORDS_USED[rng.usize(..12).min(rng.usize(..12))]),
        )
    }));
    let function =
        |calls: &Vec<&str>| format!("int {}() {{ {}(); }}\n", calls[0], calls[1..].join("(); "));
    let request = Request {
        bytes: calls.iter().map(function).collect::<String>().into(),
        language: Language::named("c").unwrap(),
        extension: "c".into(),
        reading: Reading::default(),
        may_be_generated: false,
    };
    let file = Loaded::of(Path::new("a.c"), Origin::Memory([].into()), request).unwrap();
    (Corpus::of(vec![file]).unwrap(), calls.into_iter().map(BTreeSet::from_iter).collect())
}

fn holders<'a>(words: &[BTreeSet<&'a str>]) -> BTreeMap<&'a str, usize> {
    let count = |word| (word, words.iter().filter(|own| own.contains(word)).count());
    words.iter().flatten().copied().map(count).collect()
}

#[test]
fn the_score_of_words_is_the_root_of_their_cosine() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let (corpus, words) = program(&mut rng, 12);
        let of = |one: &crate::corpus::Definition| Profile::of(&corpus, one.span, one.name);
        let profiles = Vec::from_iter(functions(&corpus, &corpus.files[0]).map(of));
        let (rarity, holders) = (Rarity::among(profiles.iter()), holders(&words));
        let square = |word: &&str| (2.0 * (14.0 / (holders[word] + 1) as f32).ln()).powi(2);
        // Each also has the keyword `int`.
        let norm = |own: &BTreeSet<&str>| {
            (own.iter().map(square).sum::<f32>() + (14f32 / 13.0).ln().powi(2)).sqrt()
        };
        let mut sought = Profile::default();
        sought.facets[WORDS] = profiles[0].facets[WORDS].clone();
        for (profile, own) in profiles.iter().zip(&words) {
            let dot =
                own.intersection(&words[0]).map(square).sum::<f32>() + (14f32 / 13.0).ln().powi(2);
            let expected = (dot / (norm(own) * norm(&words[0]))).sqrt();
            assert!((Ranking::new(&rarity, &sought).score(profile) - expected).abs() < 1e-4);
            assert!(!profile.facets[SHAPES].is_empty());
            assert!(Ranking::new(&rarity, profile).score(profile) > 0.9999);
        }
    }
}
