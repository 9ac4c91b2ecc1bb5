//! Adds up the points of the signs that a twin or a suspect shows.
//!
//! `python3 benches/run.py fit` writes the points, each into the `weights.toml` beside its signs.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::matching::Few;

/// For fitting: every candidate is listed, with the names of its signs as its evidence.
pub(crate) static LISTS_CANDIDATES: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("CLONEFIND_CANDIDATES").is_some());

/// Something that speaks for or against a finding, by its name in `weights.toml`.
pub(crate) type Sign = &'static str;

pub(crate) fn holding<const N: usize>(signs: [(Sign, bool); N]) -> impl Iterator<Item = Sign> {
    signs.into_iter().filter_map(|(sign, holds)| holds.then_some(sign))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scorer {
    /// The score at which a candidate is reported.
    listed: i32,
    /// Each marks a kind of false alarm, whatever the score.
    vetoes: Vec<String>,
    points: FxHashMap<String, i32>,
}

impl Scorer {
    pub fn of(weights: &str) -> Scorer {
        toml::from_str(weights).expect("the built-in weights are valid")
    }

    pub fn points(&self, sign: Sign) -> i32 {
        self.points.get(sign).copied().unwrap_or(0)
    }

    /// `None` if it is too low to report.
    pub fn score(&self, signs: &[Sign]) -> Option<i32> {
        let score = signs.iter().map(|sign| self.points(sign)).sum();
        let is_vetoed = || self.vetoes.iter().any(|veto| signs.contains(&veto.as_str()));
        ((score >= self.listed && !is_vetoed()) || *LISTS_CANDIDATES).then_some(score)
    }

    /// Whether some of the `further` signs could yet get a candidate reported.
    pub fn may_list<'a>(
        &self,
        signs: &'a [Sign],
        further: impl IntoIterator<Item = &'a Sign>,
    ) -> bool {
        let in_favour = further.into_iter().filter(|sign| self.points(sign) > 0);
        self.score(&Few::<_, 32>::from_iter(signs.iter().chain(in_favour).copied())).is_some()
    }

    /// The `lead`, and a clause for each sign in favour that has one.
    pub fn evidence(
        &self,
        lead: String,
        signs: &[Sign],
        clause: impl Fn(Sign) -> Option<String>,
    ) -> Vec<String> {
        if *LISTS_CANDIDATES {
            return signs.iter().map(|&sign| sign.into()).collect();
        }
        let in_favour = signs.iter().filter(|sign| self.points(sign) > 0);
        std::iter::once(lead).chain(in_favour.filter_map(|sign| clause(sign))).collect()
    }
}
