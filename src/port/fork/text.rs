//! One version of one file, and what it shares with another.

use std::cell::LazyCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::align::{ChangedLines, changed_lines};
use crate::corpus::{Corpus, Span};
use crate::port::dialect::Dialect;
use crate::port::diff::Version;
use crate::source::Origin;

/// Its positions count from 0, and it may have no tokens.
pub(super) struct Text {
    pub corpus: Corpus,
    pub bytes: Arc<[u8]>,
}

/// `None` where a file does not exist.
pub(super) type Content = Option<Arc<Text>>;

impl Text {
    /// The `bytes` are those that the version was read from.
    pub fn at(path: &str, Version { corpus, file }: Version, bytes: Arc<[u8]>) -> Arc<Text> {
        let mut corpus = Corpus::gathered([(corpus, file)].into_iter());
        corpus.files[0].path = path.into();
        corpus.files[0].origin = Origin::Memory(bytes.clone());
        Arc::new(Text { corpus, bytes })
    }

    pub fn version(&self) -> Version<'_> {
        Version { corpus: &self.corpus, file: &self.corpus.files[0] }
    }

    pub fn code(&self) -> Option<Version<'_>> {
        Some(self.version()).filter(|version| !version.span().is_empty())
    }

    pub fn path(&self) -> &str {
        &self.corpus.files[0].path
    }
}

pub(super) fn hashes(version: Version) -> Vec<u64> {
    version.span().range().map(|at| version.corpus.hash_at(at)).collect()
}

/// The same for one of upstream's versions, in the names of the copy that it is held against.
pub(super) fn translated_hashes(source: Version, copy: Version, dialect: &Dialect) -> Vec<u64> {
    let spellings = LazyCell::new(|| {
        FxHashMap::from_iter(copy.span().range().map(|at| (copy.text(at), copy.corpus.hash_at(at))))
    });
    let mut known = FxHashMap::default();
    let hash = |at: usize| {
        *known.entry(source.corpus.hash_at(at)).or_insert_with_key(|&own| {
            let text = dialect.translated(source, at);
            if text == source.text(at) { own } else { *spellings.get(&*text).unwrap_or(&own) }
        })
    };
    source.span().range().map(hash).collect()
}

/// The runs of tokens that a source shares with a target.
pub(super) struct Shared(Vec<ChangedLines>);

impl Shared {
    pub fn between(source: &[u64], target: &[u64]) -> Shared {
        let changes = || changed_lines(source.iter().copied(), target.iter().copied());
        Shared(if source == target { Vec::new() } else { changes() })
    }

    pub fn is_all(&self) -> bool {
        self.0.is_empty()
    }

    /// Where the target has just this code.
    pub fn exactly(&self, code: Span) -> Option<Span> {
        let passed = self.0.partition_point(|change| change.old.end <= code.start());
        let is_unbroken = self.0.get(passed).is_none_or(|next| next.old.start >= code.end());
        is_unbroken.then(|| Span::at(self.near(code.start()), code.len()))
    }

    /// Where the target has this code, or what stands in its place.
    pub fn roughly(&self, code: Span) -> Span {
        let last = code.end() - usize::from(!code.is_empty());
        Span::new(self.near(code.start()), self.near(last) + usize::from(!code.is_empty()))
    }

    fn near(&self, at: usize) -> usize {
        match self.0[..self.0.partition_point(|change| change.old.start <= at)].last() {
            Some(change) if at < change.old.end => change.new.start,
            Some(change) => at - change.old.end + change.new.end,
            None => at,
        }
    }
}

/// Makes the edit from `old` to `new` in a third text, by lines. `None` if that has other edits to those
/// lines, or right beside them.
pub(super) fn merged(old: &[u8], new: &[u8], third: &[u8]) -> Option<Vec<u8>> {
    let [old, new, mut third] =
        [old, new, third].map(|bytes| Vec::from_iter(bytes.split_inclusive(|&byte| byte == b'\n')));
    let others = Shared(changed_lines(old.iter().copied(), third.iter().copied()));
    for edit in changed_lines(old.iter().copied(), new.iter().copied()).into_iter().rev() {
        let meets = |other: &&ChangedLines| {
            other.old.start <= edit.old.end && edit.old.start <= other.old.end
        };
        match others.0.iter().find(meets) {
            Some(it) if it.old == edit.old && third[it.new.clone()] == new[edit.new.clone()] => {}
            Some(_) => return None,
            None => {
                let start = others.near(edit.old.start);
                third.splice(start..start + edit.old.len(), new[edit.new].iter().copied());
            }
        }
    }
    Some(third.concat())
}

#[cfg(test)]
mod tests {
    /// Each line has its own number, so the oracle only has to make both sets of edits.
    #[test]
    fn a_merge_has_both_edits_unless_they_meet() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [own, other] = ['a', 'b'].map(|side| (rng.usize(..8), rng.usize(..3), side));
            let text = |edits: &[(usize, usize, char)]| {
                let line = |line: usize| match edits.iter().find(|edit| edit.0 == line) {
                    Some(&(_, count, side)) => format!("{side}{line}\n").repeat(count),
                    None => format!("{line}\n"),
                };
                String::from_iter((0..8).map(line)).into_bytes()
            };
            let merged = super::merged(&text(&[]), &text(&[own]), &text(&[other]));
            match own.0.abs_diff(other.0) {
                0 if own.1 + other.1 == 0 => assert_eq!(merged, Some(text(&[own]))),
                0 | 1 => assert_eq!(merged, None),
                _ => assert_eq!(merged, Some(text(&[own, other]))),
            }
        }
    }
}
