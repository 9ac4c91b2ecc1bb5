//! The index only saves time: a scan with a focus has every pair of the whole scan that touches it.

use fastrand::Rng;

use super::*;

#[test]
fn no_file_with_a_reported_match_is_left_unread() {
    let (mut found, mut unread) = (0, 0);
    for seed in 0..48 {
        let mut rng = Rng::with_seed(seed);
        let tree = Tree::generated(&mut rng, 16, 1);
        let (min_len, k) = [(18, 2), (24, 0), (40, 2), (60, 4)][seed as usize % 4];
        let settings =
            Settings { pairs: true, raw: seed % 3 == 0, min_len, k, ..Settings::default() };
        let options = tree.options(&settings);
        let workspace = tree.workspace(&options);
        let whole = Job::Scan.run(workspace).unwrap();
        for file in whole.scanned.corpus.files.iter().step_by(3) {
            let is_it = |path: &str| path == file.path;
            let focused = Options { focus: vec![file.path.clone().into()], ..options.clone() };
            let narrow = Job::Scan.run(tree.workspace(&focused)).unwrap();
            unread += narrow.scanned.corpus.files.iter().filter(|file| !file.is_read()).count();
            let [expected, pairs] =
                [Job::Scan.run(workspace).unwrap(), narrow].map(|mut outcome| {
                    outcome.keep_files(is_it);
                    let report = Report::of(outcome);
                    let pairs = report
                        .groups()
                        .map(|group| [place(&group.reference), place(&group.copies[0].region)]);
                    (pairs.collect::<std::collections::BTreeSet<_>>(), report.summary.tokens)
                });
            assert_eq!(pairs, expected, "seed {seed}, {}", file.path);
            found += pairs.0.len();
        }
    }
    assert!(found > 300 && unread > 1500, "{found} {unread}");
}
