//! Chooses, for each of some short patterns, the files in which the code around it is most alike.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use super::{Outline, OwnedOutline, Question, is_name, shapes_of};
use crate::corpus::Corpus;
use crate::matching::sieve::{Sieve, Stretch, Tolerance};

/// A token of the same shape scores 1, and a name that is also spelt the same this much more.
const SAME_NAME: usize = 3;

/// The worst is on top. Of two files with one score, the earlier is better.
type Best = BinaryHeap<(Reverse<usize>, usize)>;

pub(crate) struct Likeness {
    language_set: &'static str,
    own: Vec<u8>,
    sieve: Sieve,
    files_per_pattern: usize,
    best: Mutex<Vec<Best>>,
}

impl Likeness {
    /// One for each language set. `starts` are where the patterns are in `corpus`.
    pub fn of(
        corpus: &Corpus,
        mut starts: Vec<usize>,
        tolerance: Tolerance,
        files_per_pattern: usize,
    ) -> Vec<Box<dyn Question>> {
        starts.sort_unstable();
        starts.dedup();
        let language_set = |start: &usize| corpus.file_at(*start).language.language_set();
        let in_set = |starts: &[usize]| -> Box<dyn Question> {
            let own = OwnedOutline::of_corpus(corpus).bytes;
            let sieve = Sieve::new(shapes_of(&own).collect(), starts.into(), tolerance);
            let best = vec![Best::new(); starts.len()].into();
            let language_set = language_set(&starts[0]);
            Box::new(Likeness { language_set, own, sieve, files_per_pattern, best })
        };
        starts.chunk_by(|a, b| language_set(a) == language_set(b)).map(in_set).collect()
    }
}

impl Question for Likeness {
    fn consider(&self, number: usize, outline: &Outline) -> bool {
        if outline.language.language_set() != self.language_set {
            return false;
        }
        let mut scores = vec![0; self.sieve.starts().len()];
        // A search that gives up has met the pattern often enough.
        let _ = self.sieve.search(outline.shapes, |Stretch { own, text, windows }| {
            let facing = self.own[own].iter().zip(&outline.bytes[text]);
            let score =
                facing.map(|(&a, &b)| 1 + SAME_NAME * usize::from((a == b) & is_name(a))).sum();
            scores[windows].iter_mut().for_each(|best| *best = usize::max(*best, score));
            ControlFlow::Continue(())
        });
        let rivals = |best: &Best, score: usize| {
            score > 0
                && (best.len() < self.files_per_pattern
                    || best.peek() > Some(&(Reverse(score), number)))
        };
        let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        if !best.iter().zip(&scores).any(|(best, &score)| rivals(best, score)) {
            return false;
        }
        for (best, score) in
            best.iter_mut().zip(scores).filter(|(best, score)| rivals(best, *score))
        {
            best.push((Reverse(score), number));
            if best.len() > self.files_per_pattern {
                best.pop();
            }
        }
        true
    }

    fn answer(&self) -> Vec<usize> {
        let best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        best.iter().flatten().map(|&(_, number)| number).collect()
    }
}
