//! Writes an edit in the other side's terms.

use itertools::Itertools;

use super::edited::Edited;
use super::places::{Place, Places};
use crate::corpus::Span;
use crate::matching::Class;
use crate::port::patch::{Hunk, Patch, Respelt, carry_to};
use crate::syntax::Role;

/// Parentheses and indentation may be no tokens, and then only come out right with the lines around them.
/// So many lines on each side are tried in turn.
const MARGINS: [usize; 5] = [0, 1, 2, 5, 20];

impl Edited<'_> {
    pub fn patch(&self, edit: &[(Hunk, Place)]) -> Option<Patch> {
        let pair = self.places.pair;
        let is_in_doubt = |(hunk, place): &(Hunk, Place)| hunk.old.is_empty() && !place.is_exact;
        let respelt = self.respelt(edit).filter(|_| !edit.iter().any(is_in_doubt))?;
        let narrow =
            |(hunk, place): &(Hunk, Place)| place.is_exact.then_some([hunk.new, place.span]);
        let with_lines = |one: &(Hunk, Place)| {
            let lines = one.0.with_margins();
            self.placed([lines.old, lines.new]).or_else(|| narrow(one))
        };
        let rows = pair.files[0].rows(pair.files[0].span);
        let wider = MARGINS.map(|lines| {
            self.widened(edit, &rows, lines).into_iter().map(|both| self.placed(both)).collect()
        });
        let close: [Option<_>; 2] =
            [edit.iter().map(with_lines).collect(), edit.iter().map(narrow).collect()];
        let ways = Vec::from_iter(close.into_iter().chain(wider).flatten().dedup());
        let [old, target] = [0, 1].map(|side| (pair.corpora[side], pair.files[side]));
        carry_to(self.scanned, self.git, [old, (self.after, self.new), target], &ways, &respelt)
    }

    /// Some new code, and where the other side has just the old.
    fn placed(&self, [old, new]: [Span; 2]) -> Option<[Span; 2]> {
        self.places.replacing(old).filter(|place| place.is_exact).map(|place| [new, place.span])
    }

    /// The old and the new code of the hunks with lines around them, as far as those are shared and stay.
    fn widened(&self, edit: &[(Hunk, Place)], rows: &[Span], lines: usize) -> Vec<[Span; 2]> {
        let is_usable = |row: &&Span| {
            let is_apart =
                |hunk: &Hunk| hunk.old.end() < row.start() || row.end() < hunk.old.start();
            let mut others =
                self.hunks.iter().filter(|&hunk| edit.iter().all(|(own, _)| own != hunk));
            self.placed([**row; 2]).is_some() && others.all(is_apart)
        };
        let mut all = Vec::<[Span; 2]>::new();
        for Hunk { old, new, .. } in edit.iter().map(|(hunk, _)| hunk) {
            let first = rows.partition_point(|row| row.end() <= old.start());
            let end = rows.partition_point(|row| row.start() < old.end()).max(first);
            let above = rows[..first].iter().rev().take(lines).take_while(is_usable);
            let below = rows[end..].iter().take(lines).take_while(is_usable);
            let wide =
                rows[first..end].iter().chain(above).chain(below).copied().fold(*old, Span::hull);
            let start = (new.start() + wide.start()).saturating_sub(old.start());
            let end = self.new.span.end().min(new.end() + wide.end() - old.end());
            match all.last_mut().filter(|last| last[0].end() >= wide.start()) {
                Some(last) => *last = [last[0].hull(wide), Span::new(last[1].start(), end)],
                None => all.push([wide, Span::new(start.max(self.new.span.start()), end)]),
            }
        }
        all
    }

    /// `None` if the new code has a name that the other side cannot use.
    fn respelt(&self, edit: &[(Hunk, Place)]) -> Option<Respelt> {
        let (Places { dialect, .. }, after) = (&self.places, self.after);
        let (added, mut respelt) =
            (Vec::from_iter(self.hunks.iter().map(|hunk| hunk.new)), self.unchanged());
        for (hunk, _) in edit.iter().filter(|(hunk, _)| !hunk.new.is_empty()) {
            let mut own = Respelt::default();
            for at in hunk.new.range().filter(|&at| after.symbols[at].is_parameter()) {
                let (text, there) = (after.text_at(at), self.translated(hunk, after, at));
                let is_foreign =
                    after.symbols[at].class() == Class::Name && (self.is_foreign)(text, &there);
                let is_declared_in = |&new: &Span| {
                    new.range().filter(|&own| after.symbols[own] == after.symbols[at]).any(|own| {
                        after.marks[own].role() == Role::Import || after.brings_in(new, own)
                    })
                };
                if is_foreign && !added.iter().any(is_declared_in) {
                    return None;
                }
                if there != text {
                    own.insert(at, requoted(&there, text, after.written_at(at)));
                }
            }
            dialect.waiting.adapt(after, hunk.new, &added, &mut own);
            respelt.extend(own);
        }
        Some(respelt)
    }

    /// The tokens between the hunks are written as the other side has them.
    fn unchanged(&self) -> Respelt {
        let (Places { pair, dialect }, after) = (&self.places, self.after);
        let ends = self.hunks.iter().map(|hunk| [hunk.old.end(), hunk.new.end()]);
        let starts =
            std::iter::once([pair.files[0].span.start(), self.new.span.start()]).chain(ends);
        let stops =
            self.hunks.iter().map(|hunk| hunk.old.start()).chain([pair.files[0].span.end()]);
        let mut respelt = Respelt::default();
        for (old, new) in starts.zip(stops).flat_map(|([old, new], stop)| (old..stop).zip(new..)) {
            if dialect.waiting.skips(after, new) {
                respelt.insert(new, String::new());
            } else if let Some(text) = self.places.written_there(old)
                && text != after.written_at(new)
            {
                respelt.insert(new, text);
            }
        }
        respelt
    }
}

/// A string's symbol has double quotes, whatever it was `written` with.
fn requoted(translated: &str, symbol: &str, written: &str) -> String {
    let inner = |text: &str| text.trim_matches('"').to_owned();
    if symbol == written {
        translated.into()
    } else {
        written.replacen(&inner(symbol), &inner(translated), 1)
    }
}
