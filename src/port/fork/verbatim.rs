//! Patches a file that has upstream's old code token for token, wherever a commit edits it. Nothing has
//! to be guessed then, so a wider cut can always take the place of one that does not come out right.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::judge::{Draft, Judge};
use super::text::{Shared, Text, hashes, merged, translated_hashes};
use crate::corpus::Span;
use crate::port::dialect::Dialect;
use crate::port::diff::{Diff, Hunk, Version};
use crate::port::patch::{Bytes, Patch, Replacement, Respelt};
use crate::port::porter::requoted;
use crate::port::presence::occurrences;

/// The copy has to have a hunk's function, and so many tokens on each side.
pub(super) const CONTEXT: usize = 8;

/// Where a cut may end.
#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Line,
    Statement,
    Function,
}

pub(super) struct Verbatim<'a> {
    pub judge: &'a Judge<'a>,
    pub diff: &'a Diff<'a>,
    pub old: &'a Text,
    pub new: &'a Text,
    pub draft: &'a Draft,
    pub target: &'a Text,
    /// Between the old version and the target.
    pub shared: &'a Shared,
}

/// The tokens of some code that the copy spells in its own way.
pub(super) fn respelt(
    dialect: &Dialect,
    new: Version,
    code: impl Iterator<Item = usize>,
    target: Option<Version>,
) -> Respelt {
    let spellings = std::cell::LazyCell::new(|| target.map(Version::spellings).unwrap_or_default());
    let respell = |at: usize| {
        let (text, there) = (new.text(at), dialect.translated(new, at));
        let is_own = there != text && (spellings.contains(&*there) || !spellings.contains(text));
        let written = new.corpus.written_at(at);
        // A string with escapes is not written as its symbol is.
        let requoted = || Some(requoted(&there, text, written)).filter(|it| it != written);
        is_own.then(|| (at, requoted().unwrap_or_else(|| dialect.string(written))))
    };
    code.filter(|&at| new.corpus.symbols[at].is_parameter()).filter_map(respell).collect()
}

impl Verbatim<'_> {
    /// The place of each hunk, if the target has them all.
    pub fn places(&self) -> Option<Vec<Replacement>> {
        let (&Diff { old, new, ref hunks }, target) = (self.diff, self.target.version());
        let tokens = std::cell::LazyCell::new(|| {
            let spelt = |version| translated_hashes(version, target, self.judge.dialect);
            (spelt(old), spelt(new), hashes(target))
        });
        let place = |hunk: &Hunk| {
            let ends = [hunk.old.start(), hunk.old.end()].map(|at| Span::at(at, 0));
            let functions = ends.iter().filter_map(|&end| old.functions_around(end).last());
            let inside = functions.filter(|function| function.start() < hunk.old.end());
            self.shared.exactly(inside.fold(hunk.old, Span::hull).widened(CONTEXT, old.span()))?;
            // The target may have put a new member somewhere else.
            let is_elsewhere = || {
                let (old, new, target) = &*tokens;
                let code = &new[hunk.new.range()];
                code.len() > 1 && occurrences(target, code) > occurrences(old, code)
            };
            let place = self.shared.exactly(hunk.old)?;
            (self.shared.is_all() || !hunk.old.is_empty() || !is_elsewhere())
                .then_some(Replacement { new: hunk.new, place })
        };
        hunks.iter().map(place).collect()
    }

    /// `None` if no way gives the intended tokens and keeps the copy's own comments.
    pub fn patched(&self, places: &[Replacement]) -> Option<Arc<Text>> {
        let (Verbatim { judge, old, new, target, .. }, path) = (self, self.target.path());
        let respelt = |all: &[Replacement]| {
            let code = all.iter().flat_map(|one| one.new.range());
            respelt(judge.dialect, new.version(), code, Some(target.version()))
        };
        let is_plain = respelt(places).is_empty();
        if is_plain && self.shared.is_all() && self.draft.is_pristine {
            return Some(Text::at(path, new.version(), new.bytes.clone()));
        }
        let (source, bytes) = (judge.bytes(new)?, judge.bytes(target)?);
        let errors = |text: &Text| text.version().file.about.errors;
        let checked = |patched: Vec<u8>, all: &[Replacement]| {
            let patched = judge.reread(target, patched)?;
            (bytes.reads_as_intended(&patched.corpus, &source, all, &respelt(all))
                && errors(&patched) <= errors(target) + errors(new).saturating_sub(errors(old))
                && self.keeps_comments(&patched))
            .then_some(patched)
        };
        let by_lines = is_plain.then(|| merged(&old.bytes, &new.bytes, &target.bytes)).flatten();
        let by_cut = |edge: Edge| {
            let all = self.cut(edge)?;
            checked(Patch::applied(&[bytes.spliced(&source, &all, &respelt(&all))?]), &all)
        };
        let whole = || {
            let text = self.shared.is_all().then(|| judge.in_own_names(new, path, Some(target)))?;
            text.filter(|text| self.keeps_comments(text))
        };
        (by_lines.and_then(|patched| checked(patched, places)))
            .or_else(|| [Edge::Line, Edge::Statement, Edge::Function].into_iter().find_map(by_cut))
            .or_else(whole)
    }

    fn keeps_comments(&self, patched: &Text) -> bool {
        let has = |text: &Text, line: &[u8]| memchr::memmem::find(&text.bytes, line).is_some();
        let mut own = self.draft.own_comments.iter();
        own.all(|line| {
            has(patched, line)
                || !has(self.target, line)
                || is_made_of(line, &words(&self.old.bytes))
        })
    }

    /// The hunks, each widened to where both versions and the target start a line.
    fn cut(&self, edge: Edge) -> Option<Vec<Replacement>> {
        let (&Diff { old, new, ref hunks }, target) = (self.diff, self.target.version());
        let is_edge = |&(at, moved): &(usize, usize)| {
            let face = self.shared.exactly(Span::at(at, 0));
            let is_inside = |function: Span| function.start() < at;
            at == 0
                || at == old.span().end()
                || (old.is_written(at) && old.starts_line(at) && new.starts_line(moved))
                    && face.is_some_and(|face| target.starts_line(face.start()))
                    && (edge == Edge::Line || old.is_bound(at))
                    && (edge != Edge::Function
                        || !old.functions_around(Span::at(at, 0)).any(is_inside))
        };
        let (margin, mut all, mut start) = (usize::from(edge != Edge::Line), Vec::new(), (0, 0));
        // Each stretch between two hunks ends one cut and starts the next, or else joins them.
        for number in 0..=hunks.len() {
            let (last, next) = (number.checked_sub(1).map(|last| &hunks[last]), hunks.get(number));
            let from = last.map_or((0, 0), |hunk| (hunk.old.end(), hunk.new.end()));
            let length =
                next.map_or(old.span().end(), |hunk| hunk.old.start()).checked_sub(from.0)?;
            let stretch = (0..=length).map(|offset| (from.0 + offset, from.1 + offset));
            let end = stretch.clone().skip(margin.min(length)).find(is_edge);
            let next_start = stretch.rev().skip(margin.min(length)).find(is_edge);
            if last.is_some() {
                let Some(end) = end.filter(|&end| next.is_none() || Some(end) < next_start) else {
                    continue;
                };
                let place = self.shared.exactly(Span::new(start.0, end.0))?;
                all.push(Replacement { new: Span::new(start.1, end.1), place });
            }
            start = next_start.unwrap_or(start);
        }
        Some(all)
    }
}

fn words(text: &[u8]) -> FxHashSet<&[u8]> {
    text.split(|byte| !byte.is_ascii_alphabetic()).filter(|word| !word.is_empty()).collect()
}

fn is_made_of(line: &[u8], known: &FxHashSet<&[u8]>) -> bool {
    words(line).is_subset(known)
}

/// The lines of comments with a word that is neither upstream's nor in the copy's code. So one that was
/// only wrapped anew, or has a name in the copy's spelling, is still upstream's.
pub(super) fn own_comments(
    copy: &Bytes,
    code: Version,
    closest: &Text,
    dialect: &Dialect,
) -> Vec<Vec<u8>> {
    let renamed = dialect.string(&String::from_utf8_lossy(&closest.bytes));
    let mut known = &words(&closest.bytes) | &words(renamed.as_bytes());
    known.extend(code.names_in(code.span()).flat_map(|at| words(code.text(at).as_bytes())));
    copy.all_comments().filter(|line| !is_made_of(line, &known)).map(Vec::from).collect()
}
