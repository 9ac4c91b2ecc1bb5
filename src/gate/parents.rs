//! What the changed files were in each parent commit.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Fresh;
use super::diff::{Stretch, accounted_for};
use crate::corpus::{Corpus, Span};
use crate::find::suspects::Suspicion;

/// A token counts as changed when this many around it, on either side, are new as a whole.
const CONTEXT: usize = 4;

pub(crate) struct Changed {
    /// The files to report on: they differ from every parent.
    pub files: Vec<Span>,
    pub parents: Vec<Parent>,
}

pub(crate) struct Parent {
    /// Its version of the files that have since been changed or removed.
    pub before: Arc<Corpus>,
    /// Those of them whose tokens are not the same today.
    pub(super) replaced: Vec<Span>,
    /// Today's files that it lacks, or has with other tokens.
    pub after: Vec<Span>,
}

impl Parent {
    pub fn replaced_paths(&self) -> impl Iterator<Item = &str> {
        self.replaced.iter().map(|file| &*self.before.file_at(file.start()).path)
    }

    /// `lacks` has the paths of the files of `corpus` whose bytes the parent lacks.
    pub fn new(before: Arc<Corpus>, corpus: &Corpus, lacks: &FxHashSet<String>) -> Parent {
        let mut replaced: FxHashMap<&str, Span> =
            before.files.iter().map(|file| (&*file.path, file.span)).collect();
        let mut after = Vec::new();
        for file in corpus.files.iter().filter(|file| file.is_read() && lacks.contains(&file.path))
        {
            match replaced.get(&*file.path) {
                Some(&old) if before.content_hash(old) == corpus.content_hash(file.span) => {
                    replaced.remove(&*file.path);
                }
                _ => after.push(file.span),
            }
        }
        let replaced = replaced.into_values().filter(|span| !span.is_empty()).sorted().collect();
        Parent { before, replaced, after }
    }
}

impl Changed {
    /// The tokens that no parent has.
    pub fn fresh<'a>(&self, corpus: &'a Corpus, min_len: u32) -> Fresh<'a> {
        let mut fresh = Fresh::new(corpus, self.files.clone(), min_len);
        for Parent { before, replaced, after } in &self.parents {
            let stretches: Vec<Stretch> =
                replaced.iter().map(|&file| Stretch::of(before, file)).collect();
            fresh.subtract(after, accounted_for(corpus, after, &stretches, true));
        }
        fresh
    }

    /// A suspect is new if the code around it occurs more often than in any parent.
    pub fn unmark_old(&self, corpus: &Corpus, suspicions: &mut [Suspicion]) {
        let context = |one: &Suspicion| corpus.around(one.token.start(), CONTEXT);
        for one in suspicions.iter_mut() {
            one.is_new &= self.files.binary_search(&corpus.file_at(one.token.start()).span).is_ok();
        }
        let lengths: FxHashSet<usize> = suspicions.iter().map(|one| context(one).len()).collect();
        for Parent { before, replaced, after } in &self.parents {
            let mut growth: FxHashMap<u64, isize> =
                suspicions.iter().map(|one| (corpus.content_hash(context(one)), 0)).collect();
            let now = after.iter().map(|&span| (corpus, span, 1));
            for (corpus, span, step) in
                now.chain(replaced.iter().map(|&span| (&**before, span, -1)))
            {
                for &length in &lengths {
                    for start in span.start()..(span.end() + 1).saturating_sub(length) {
                        let hash = corpus.content_hash(Span::at(start, length));
                        growth.entry(hash).and_modify(|count| *count += step);
                    }
                }
            }
            for one in suspicions.iter_mut() {
                one.is_new &= growth[&corpus.content_hash(context(one))] > 0;
            }
        }
    }
}
