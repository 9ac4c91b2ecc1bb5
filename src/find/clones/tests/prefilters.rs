//! Seeds, sifting and forecasts only save time: the rules alone, on every run, give the same pairs.

use fastrand::Rng;

use super::*;
use crate::corpus::Corpus;
use crate::find::clones::sweep::diagonal::Diagonal;
use crate::find::clones::{Detector, Match, Parameters, sweep};
use crate::matching::join::Tally;

fn on_every_diagonal(detector: &Detector, corpus: &Corpus) -> Vec<Match> {
    let (mut tally, mut matches) = (Tally::new(detector.text.parameters), Vec::new());
    let mut measured = crate::find::clones::noise::Measured::for_corpus(detector.corpus);
    let (min_len, positions) = (detector.min_len(), 0..corpus.symbols.len());
    for (a, b) in positions.clone().flat_map(|a| (a + min_len..positions.end).map(move |b| (a, b)))
    {
        let files = [a, b].map(|position| corpus.file_at(position).span);
        if a > files[0].start() && b > files[1].start() {
            continue;
        }
        let length = (files[0].end() - a).min(files[1].end() - b);
        let mut start = 0;
        let mut diagonal = Diagonal::new(detector, [a, b], length, &mut tally, &mut measured);
        while start + min_len <= length {
            let run = diagonal.slider.maximal_matches(start..start + min_len, detector.k());
            start = run.last().map_or(start, |last| last.end - min_len) + 1;
            let ranges = diagonal.matches_to_report(&run).into_iter();
            matches.extend(ranges.map(|range| Match::new(a, b, length).part(range)));
        }
    }
    matches.sort_unstable();
    matches
}

/// Moves each number that a prefilter depends on, either way.
fn shaken(rng: &mut Rng) -> Parameters {
    let mut parameters = Parameters::DEFAULT;
    let noise = &mut parameters.noise;
    noise.usual_length = rng.usize(24..64);
    noise.kept_names.percent_in_short_match = rng.usize(..90);
    for share in [&mut noise.kept_names.statements, &mut noise.kept_names.short_definitions] {
        (share.percent, share.none_at) = (rng.usize(..100), rng.usize(30..400));
    }
    for count in
        [&mut noise.window.logic, &mut noise.window.trigrams, &mut noise.shared.in_statements]
    {
        *count = rng.usize(..=*count);
    }
    parameters
}

#[test]
fn pairs_equal_the_rules_applied_to_every_diagonal_whatever_the_parameters() {
    let mut found = 0;
    for seed in 0..64 {
        let mut rng = Rng::with_seed(seed);
        let tree = Tree::generated(&mut rng, 8, 4);
        let min_len = [18, 24, 33, 40][seed as usize % 4];
        let settings = Settings { pairs: true, min_len, ..Settings::default() };
        let parameters = if seed < 16 { Parameters::DEFAULT } else { shaken(&mut rng) };
        let options = tree.options(&settings);
        let workspace = tree.workspace(&options);
        let corpus = &Job::Scan.run(workspace).unwrap().scanned.corpus;
        let detector =
            Detector::new(corpus, &corpus.symbols, &settings, &parameters, Default::default());
        let swept =
            sweep::find_matches(&detector, &corpus.files, None, workspace.progress).unwrap();
        assert_eq!(swept, on_every_diagonal(&detector, corpus), "{seed}: {parameters:?}");
        found += swept.len();
    }
    assert!(found > 200, "{found}");
}
