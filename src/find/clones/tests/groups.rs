//! The default scan: groups, gaps and baselines against the list of pairs.

use fastrand::Rng;

use super::*;

fn random_tree(seed: u64) -> Tree {
    Tree::of(programs::files(&programs::functions(&mut Rng::with_seed(seed), 24), 6))
}

fn settings(seed: u64) -> Settings {
    let (min_len, k) = [(40, 2), (20, 1), (60, 4), (30, 0)][seed as usize % 4];
    Settings { min_len, k, ..Settings::default() }
}

#[test]
fn groups_are_true_and_link_every_pair() {
    let mut found = 0;
    for seed in 0..40 {
        let (tree, settings) = (random_tree(seed), settings(seed));
        let pairs = tree.pairs(&settings);
        tree.assert_groups_cover(&pairs, &settings);
        found += pairs.len();
    }
    assert!(found > 400, "{found}");
}

#[test]
fn gaps_are_true_and_lose_no_gapless_pair() {
    let mut with_gaps = 0;
    for seed in 0..24 {
        let (tree, gapless) = (random_tree(seed), settings(seed));
        let settings =
            Settings { max_gap: [30, 12, 1][seed as usize % 3], raw: seed % 5 == 0, ..gapless };
        tree.assert_groups_cover(
            &tree.pairs(&Settings { max_gap: 0, ..settings.clone() }),
            &settings,
        );
        with_gaps += tree.pairs(&settings).iter().filter(|[a, b]| a.2 != b.2).count();
    }
    assert!(with_gaps > 50, "{with_gaps}");
}

#[test]
fn a_third_file_changes_no_pair() {
    for seed in 0..12 {
        let (tree, settings) = (random_tree(seed), settings(seed));
        let mut among_two = tree.pairs(&settings);
        among_two.retain(|pair| pair.iter().all(|side| side.0 < 2));
        assert_eq!(Tree::of(tree.files[..2].to_vec()).pairs(&settings), among_two);
    }
}

#[test]
fn no_region_runs_from_inside_one_function_into_the_next() {
    for seed in 0..12 {
        let tree = random_tree(seed);
        for (file, start, length) in tree.pairs(&settings(seed)).into_iter().flatten() {
            let tokens = &tree.files[file];
            let depth = |end: usize| {
                tokens[..end].iter().map(|t| i32::from(t == "{") - i32::from(t == "}")).sum::<i32>()
            };
            let is_bound = |at: usize| at == 0 || (tokens[at - 1] == "}" && depth(at) == 0);
            // A mismatched first token is left out.
            let is_whole = (is_bound(start) || is_bound(start - 1)) && is_bound(start + length);
            assert!(is_whole || !(start + 1..start + length).any(is_bound));
        }
    }
}

/// With a line for each statement, as a baseline knows lines too.
fn in_lines(functions: &[programs::Function], in_each_file: usize) -> Tree {
    let lines = |tokens: Vec<String>| {
        let statements = tokens.split_inclusive(|token| [";", "{", "}"].contains(&&**token));
        statements.map(|statement| statement.join(" ")).collect()
    };
    Tree::of(programs::files(functions, in_each_file).into_iter().map(lines).collect())
}

#[test]
fn a_baseline_survives_any_shuffle_and_catches_one_more_copy() {
    for seed in 0..16 {
        let mut rng = Rng::with_seed(seed);
        let mut functions: Vec<_> = (0..8).map(|_| programs::function(&mut rng, 9)).collect();
        (0..8).for_each(|_| functions.push(functions[rng.usize(..4)].clone()));
        let (settings, baseline) = (Settings::default(), tempfile::NamedTempFile::new().unwrap());
        in_lines(&functions, 4)
            .scan(&settings)
            .baseline()
            .write(&settings, &mut baseline.as_file())
            .unwrap();
        let new_groups = |functions: &[programs::Function]| {
            let tree = in_lines(functions, 3);
            crate::scan(&Options {
                baseline: Some(baseline.path().into()),
                ..tree.options(&settings)
            })
            .unwrap()
            .summary
            .groups
        };
        rng.shuffle(&mut functions);
        assert_eq!(new_groups(&functions), 0, "seed {seed}");
        functions.insert(rng.usize(..16), functions[rng.usize(..16)].clone());
        assert!(new_groups(&functions) > 0, "seed {seed}");
    }
}
