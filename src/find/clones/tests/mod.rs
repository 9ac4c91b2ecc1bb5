//! Holds whole scans to the definitions, by brute force, on seeded random input.

mod groups;
mod partners;
mod prefilters;
mod programs;
mod raw;

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;

use crate::corpus::Workspace;
use crate::jobs::Job;
use crate::matching::{Class, Symbol, testing};
use crate::progress::Silent;
use crate::report::{CodeCopy, Region, Report};
use crate::{Literals, Options, Settings};

const KEYWORDS: [&str; 7] = ["int", "if", "else", "while", "for", "return", "void"];

/// C files that have each token on a line of its own, so that a line number is a position.
struct Tree {
    files: Vec<Vec<String>>,
    folder: tempfile::TempDir,
}

/// A file's number, the first token and the length.
type Place = (usize, usize, usize);

fn place(region: &Region) -> Place {
    let file = region.path.trim_end_matches(".c").parse().unwrap();
    assert_eq!(region.tokens as u32, region.end.line + 1 - region.start.line);
    (file, region.start.line as usize - 1, region.tokens)
}

fn overlap(a: Place, b: Place) -> bool {
    a.0 == b.0 && a.1 < b.1 + b.2 && b.1 < a.1 + a.2
}

fn class(token: &str, literals: Literals) -> Class {
    match token.as_bytes()[0] {
        b'0'..=b'9' if literals == Literals::Rename => Class::Number,
        b'a'..=b'z' if !KEYWORDS.contains(&token) => Class::Name,
        _ => Class::Static,
    }
}

fn symbols(tokens: &[String], literals: Literals) -> Vec<Symbol> {
    let id = |token: &str| xxhash_rust::xxh3::xxh3_64(token.as_bytes()) as u32 % Symbol::MAX_ID;
    tokens.iter().map(|token| Symbol::new(class(token, literals), id(token))).collect()
}

impl Tree {
    fn of(files: Vec<Vec<String>>) -> Tree {
        let folder = tempfile::tempdir().unwrap();
        for (number, tokens) in files.iter().enumerate() {
            std::fs::write(folder.path().join(format!("{number}.c")), tokens.join("\n")).unwrap();
        }
        Tree { files, folder }
    }

    fn options(&self, settings: &Settings) -> Options {
        let mut options = Options { settings: settings.clone(), ..Options::default() };
        options.selection.paths = vec![self.folder.path().into()];
        options
    }

    fn generated(rng: &mut fastrand::Rng, functions: usize, in_each_file: usize) -> Tree {
        Tree::of(programs::files(&programs::functions(rng, functions), in_each_file))
    }

    fn workspace<'a>(&'a self, options: &'a Options) -> Workspace<'a> {
        static SILENT: Silent = Silent(&CANCELLED);
        static CANCELLED: AtomicBool = AtomicBool::new(false);
        Workspace { options, folder: self.folder.path(), progress: &SILENT }
    }

    fn scan(&self, settings: &Settings) -> Report {
        crate::scan(&self.options(settings)).unwrap()
    }

    fn pairs(&self, settings: &Settings) -> Vec<[Place; 2]> {
        let report = self.scan(&Settings { pairs: true, ..settings.clone() });
        let mut pairs = Vec::new();
        for group in report.groups() {
            assert_eq!(group.copies.len(), 1);
            self.assert_is_true(&group.reference, &group.copies[0], settings);
            pairs.push([place(&group.reference), place(&group.copies[0].region)]);
        }
        pairs.sort_unstable();
        pairs
    }

    /// Applies the renaming as a reader would, and compares the result with what is reported.
    fn assert_is_true(&self, reference: &Region, copy: &CodeCopy, settings: &Settings) {
        assert!(!overlap(place(reference), place(&copy.region)));
        let gaps = [
            copy.gaps.iter().map(|gap| gap.reference).collect::<Vec<_>>(),
            copy.gaps.iter().map(|gap| gap.copy).collect(),
        ];
        let sides = [place(reference), place(&copy.region)];
        let [left, right] = [0, 1].map(|side| {
            let (file, start, length) = sides[side];
            let is_in_gap = |at: usize| {
                gaps[side].iter().flatten().any(|gap| overlap(place(gap), (file, at, 1)))
            };
            (start..start + length).filter(|&at| !is_in_gap(at)).collect::<Vec<usize>>()
        });
        assert_eq!(left.len(), right.len());
        let texts = |side: usize, positions: &[usize]| -> Vec<String> {
            positions.iter().map(|&at| self.files[sides[side].0][at].clone()).collect()
        };
        let (from, to) = (texts(0, &left), texts(1, &right));

        let listed: BTreeMap<&str, &str> = copy
            .bijection
            .iter()
            .chain(&copy.literals)
            .map(|rename| (rename.from, rename.to))
            .collect();
        let renamed =
            |token: &'_ str| listed.get(token).map_or(token.to_owned(), |to| to.to_string());
        let inverse: BTreeMap<String, &String> =
            from.iter().map(|token| (renamed(token), token)).collect();
        assert!(
            from.iter().all(|token| inverse[&renamed(token)] == token),
            "not one to one: {listed:?}"
        );
        assert!(
            listed
                .iter()
                .all(|(from, to)| class(from, settings.literals) == class(to, settings.literals)
                    && class(from, settings.literals) != Class::Static)
        );

        let differing: Vec<usize> =
            (0..from.len()).filter(|&at| renamed(&from[at]) != to[at]).collect();
        let expected: Vec<_> =
            differing.iter().map(|&at| (left[at], &*from[at], right[at], &*to[at])).collect();
        let line = |token: crate::report::Token| token.start.line as usize - 1;
        let reported: Vec<_> = copy
            .mismatches
            .iter()
            .map(|m| (line(m.reference), m.reference.text, line(m.copy), m.copy.text))
            .collect();
        assert_eq!(reported, expected);
        assert_eq!(
            copy.distance,
            testing::distance(&symbols(&from, settings.literals), &symbols(&to, settings.literals))
        );

        let piece_of = |at: usize| {
            (1..=at).filter(|&i| left[i] != left[i - 1] + 1 || right[i] != right[i - 1] + 1).count()
        };
        assert!(
            differing
                .chunk_by(|&a, &b| piece_of(a) == piece_of(b))
                .all(|piece| piece.len() <= settings.k as usize)
        );
        assert!(gaps.iter().flatten().flatten().all(|gap| gap.tokens <= settings.max_gap as usize));
        assert!(
            from.len() >= settings.min_len as usize
                && 10 * from.len() >= 7 * sides[0].2.min(sides[1].2)
        );
        assert!(settings.raw || !differing.iter().any(|&at| at == 0 || at == from.len() - 1));
    }

    /// Every copy is true, and a chain of groups joins the sides of every pair.
    fn assert_groups_cover(&self, pairs: &[[Place; 2]], settings: &Settings) {
        let report = self.scan(settings);
        let mut groups: Vec<Vec<Place>> = Vec::new();
        for group in report.groups() {
            group
                .copies
                .iter()
                .for_each(|copy| self.assert_is_true(&group.reference, copy, settings));
            groups.push(group.regions().map(place).collect());
        }
        for &[from, to] in pairs {
            // What is left of a match after each end may have lost what grouping gives up.
            let least = from.2 - 2 * (settings.min_len as usize / 3).min(16);
            let share = |a: Place, b: Place| {
                a.0 == b.0 && (a.1 + a.2).min(b.1 + b.2) >= a.1.max(b.1) + least
            };
            let (mut reached, mut waiting) = (vec![from], Vec::from_iter(&groups));
            while let Some(next) = waiting.iter().position(|group| {
                group.iter().any(|&region| reached.iter().any(|&known| share(region, known)))
            }) {
                reached.extend(waiting.swap_remove(next));
            }
            assert!(
                reached[1..].iter().any(|&region| share(region, to)),
                "{from:?} and {to:?} are not linked under {settings:?}: {groups:?}"
            );
        }
    }
}
