//! Finds what a paste kept, though it changed the same name or word elsewhere.

use super::census::{Census, has_words};
use super::names::{AXIS_BITS, counterparts, implied_changes, is_change_of_axis};
use crate::align::Match;
use crate::corpus::{Corpus, Span};
use crate::matching::{Class, Few, Symbol};
use crate::syntax::Marks;
use crate::syntax::words::{WordChange, find_words, word_bits, words};

/// Longer code that stands twice in a row is meant to.
const LONGEST_REPEAT: usize = 24;
/// What is kept more often is meant.
const MOST_KEPT: usize = 4;
/// Blocks with more leftovers than this are not one block and its paste.
const MOST_LEFTOVERS: usize = 16;
/// The most words that one change takes out, or puts in.
const MOST_WORDS: usize = 3;
/// In bytes.
const LONGEST_STRING: usize = 160;
const SHORTEST_WORD_IN_STRING: usize = 3;
/// The quick test is quadratic, and lets a longer paste than this pass.
const LONGEST_TO_TRY: usize = 2048;

/// A name or string of the source, what faces it in the paste, and the two positions.
pub(super) type Facing = (Symbol, Symbol, [usize; 2]);

/// Two blocks, the second taken for a paste of the first.
pub(super) struct Paste<'a> {
    pub corpus: &'a Corpus,
    pub census: &'a Census<'a>,
    pub source: Span,
    pub block: Span,
    /// Sorted.
    pub facing: Vec<Facing>,
}

pub(super) struct Leftover<'a> {
    pub paste: &'a Paste<'a>,
    pub found: Symbol,
    pub expected: String,
    pub change: WordChange<'a>,
    pub kind: Kind,
    /// The first place where it was kept, in the source and in the paste, and how many there are.
    pub original: usize,
    pub position: usize,
    pub times_kept: usize,
    /// Where the paste made the change.
    pub changed: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// The paste has another name in its place elsewhere.
    Name,
    /// It changed some of the words in other names or strings.
    Words,
    /// It changed another word for the same axis.
    Axis,
    /// It changed nothing, and stands right after its source.
    Repeat,
}

/// Whether a block is a statement or an item that stands twice in a row.
fn is_repeat(corpus: &Corpus, source: Span, block: Span) -> bool {
    let is_statement = || corpus.marks[block.start()].intersects(Marks::STATEMENT_START);
    (block.start() == source.end() + 1 || (block.start() == source.end() && is_statement()))
        && block.len() <= LONGEST_REPEAT
        && corpus.symbols[source.range()] == corpus.symbols[block.range()]
}

/// Whether one name or string that stayed may have all the words that another lost.
fn may_keep_lost_words(census: &Census, left: &[Symbol], right: &[Symbol]) -> bool {
    let pairs = || left.iter().copied().zip(right.iter().copied());
    let (mut lost, mut all_lost) = (Few::<u64, 32>::new(), 0);
    for (a, b) in pairs().filter(|&(a, b)| (a != b) & (a.class() == b.class()) & has_words(a)) {
        let new = census.word_bits.of(b);
        // A name that only gains a word loses none, but may still be left behind.
        let old = census.word_bits.of(a);
        let words = if old & !new == 0 { old } else { old & !new };
        lost.push(words);
        all_lost |= if new == 0 { 0 } else { words };
    }
    if all_lost == 0 {
        return false;
    }
    let axes = *AXIS_BITS;
    all_lost |= if all_lost & axes == 0 { 0 } else { axes };
    let kept = || pairs().map(|(a, b)| census.word_bits.of_kept(a, b));
    let all_kept = kept().fold(0, |all, own| all | own);
    let is_kept = |&words: &u64| {
        (words & !axes == 0 && all_kept & axes != 0)
            || (words & !all_kept == 0 && kept().any(|own| words & !own == 0))
    };
    all_kept & all_lost != 0 && (left.len() > LONGEST_TO_TRY || lost.iter().any(is_kept))
}

impl<'a> Paste<'a> {
    /// `None` if a quick test shows that it has no leftover.
    pub fn of(corpus: &'a Corpus, census: &'a Census<'a>, blocks: Match) -> Option<Paste<'a>> {
        let [source, block] = blocks.sides();
        let [left, right] = [source, block].map(|side| &corpus.symbols[side.range()]);
        let pairs = || {
            let pairs = left.iter().zip(right).enumerate().map(|(offset, (&a, &b))| (a, b, offset));
            pairs.filter(|&(a, b, _)| (a.class() == b.class()) & has_words(a))
        };
        let may_have_leftover = left != right && may_keep_lost_words(census, left, right);
        (may_have_leftover || is_repeat(corpus, source, block)).then(|| {
            let mut facing: Vec<Facing> = Vec::with_capacity(block.len() / 2);
            facing.extend(
                pairs().map(|(a, b, offset)| {
                    (a, b, [source, block].map(|side| side.start() + offset))
                }),
            );
            facing.sort_by_key(|&(a, b, _)| u64::from(a.bits()) << 32 | u64::from(b.bits()));
            Paste { corpus, census, source, block, facing }
        })
    }

    pub fn spelling(&self, symbol: Symbol) -> &'a str {
        self.corpus.alphabet.spelling(symbol)
    }

    /// The places of each of the source's names and strings.
    pub fn uses(&self) -> impl Iterator<Item = &[Facing]> {
        self.facing.chunk_by(|a, b| a.0 == b.0)
    }

    /// None if they are so many that this is not one block and its paste.
    pub fn leftovers(&self) -> Vec<Leftover<'_>> {
        let mut all: Vec<Leftover> = self.uses().filter_map(|uses| self.kept_name(uses)).collect();
        all.extend(self.kept_words());
        all.extend(self.repeated_name());
        all.retain(|leftover| leftover.times_kept <= MOST_KEPT);
        if all.len() <= MOST_LEFTOVERS { all } else { Vec::new() }
    }

    /// A name that faces itself and one other, which faces nothing else.
    fn kept_name(&self, uses: &[Facing]) -> Option<Leftover<'_>> {
        let (found, mut partners) = (uses[0].0, uses.chunk_by(|a, b| a.1 == b.1));
        let (Some(one), Some(other), None) = (partners.next(), partners.next(), partners.next())
        else {
            return None;
        };
        let (kept, renamed) = if one[0].1 == found { (one, other) } else { (other, one) };
        let expected = renamed[0].1;
        let is_exclusive =
            |&(a, b, _): &Facing| a == found || (a != expected && b != found && b != expected);
        (kept[0].1 == found && found.class() == Class::Name && self.facing.iter().all(is_exclusive))
            .then(|| {
                let change = WordChange::between(self.spelling(found), self.spelling(expected));
                let changed = renamed.iter().map(|facing| facing.2[1]).collect();
                self.leftover(Kind::Name, kept, self.spelling(expected).into(), change, changed)
            })
    }

    fn leftover(
        &self,
        kind: Kind,
        kept: &[Facing],
        expected: String,
        change: WordChange<'a>,
        changed: Vec<usize>,
    ) -> Leftover<'_> {
        // In a repeat, the last place is the one to change.
        let (found, _, [original, position]) =
            kept[if kind == Kind::Repeat { kept.len() - 1 } else { 0 }];
        Leftover {
            paste: self,
            found,
            expected,
            change,
            kind,
            original,
            position,
            times_kept: kept.len(),
            changed,
        }
    }

    /// In a paste that changed nothing: the last name whose counterpart the file has, but not the paste.
    fn repeated_name(&self) -> Option<Leftover<'_>> {
        // To count or to call twice does something, so it is usually meant.
        let counts = || self.block.range().any(|at| matches!(self.corpus.text_at(at), "++" | "--"));
        let is_called = |at: usize| at + 1 < self.block.end() && self.corpus.text_at(at + 1) == "(";
        if !is_repeat(self.corpus, self.source, self.block) || counts() {
            return None;
        }
        let is_in_paste =
            |name: &str| self.facing.iter().any(|facing| self.spelling(facing.0) == name);
        let with_counterpart = |uses: &[Facing]| {
            let text = self.spelling(uses[0].0);
            let mut changes = words(text).flat_map(|word| {
                counterparts(word).into_iter().map(move |other| WordChange::between(word, other))
            });
            changes.find_map(|change| {
                let expected = change.made_in(text).filter(|name| {
                    self.census.count(Class::Name, name) > 0 && !is_in_paste(name)
                })?;
                Some(self.leftover(Kind::Repeat, uses, expected, change, Vec::new()))
            })
        };
        let names =
            self.uses().filter(|uses| uses[0].0.class() == Class::Name && !is_called(uses[0].2[1]));
        names.filter_map(with_counterpart).max_by_key(|leftover| leftover.position)
    }

    /// Each change of words that may be missing from one of the `kept`, with where the paste made it.
    fn changes(&self, kept: u64) -> Vec<(WordChange<'a>, Vec<usize>)> {
        let mut changes: Vec<(WordChange, Vec<usize>)> = Vec::new();
        for uses in self
            .facing
            .chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
            .filter(|uses| uses[0].0 != uses[0].1)
        {
            let [old, new] = [uses[0].0, uses[0].1].map(|name| self.census.word_bits.of(name));
            let lost = old & !new;
            let may_be_kept =
                lost & !kept == 0 || (lost & !*AXIS_BITS == 0 && kept & *AXIS_BITS != 0);
            if lost == 0 || !may_be_kept {
                continue;
            }
            let [a, b] = [uses[0].0, uses[0].1].map(|name| self.spelling(name));
            if a.len().max(b.len()) > LONGEST_STRING {
                continue;
            }
            let (change, places) =
                (WordChange::between(a, b), uses.iter().map(|facing| facing.2[1]));
            match changes.iter_mut().find(|(known, _)| known.is_same_as(&change)) {
                Some((_, known)) => known.extend(places),
                None if [&change.from, &change.to]
                    .iter()
                    .all(|words| (1..=MOST_WORDS).contains(&words.len())) =>
                {
                    changes.push((change, places.collect()));
                }
                None => {}
            }
        }
        changes
    }

    /// The names and strings that never changed, though they have words that others lost.
    fn kept_words(&self) -> Vec<Leftover<'_>> {
        let is_kept =
            |uses: &&[Facing]| uses[0].0 == uses[0].1 && uses[0].0 == uses[uses.len() - 1].1;
        let kept: Vec<(&[Facing], u64)> = self
            .uses()
            .filter(is_kept)
            .map(|uses| (uses, self.census.word_bits.of(uses[0].0)))
            .collect();
        let mut leftovers = Vec::new();
        for (made, changed) in self.changes(kept.iter().fold(0, |all, (_, bits)| all | bits)) {
            let implied = implied_changes(&made).map(|change| (change, Kind::Axis));
            for (change, kind) in implied.chain([(made, Kind::Words)]) {
                let lost = change.from.iter().fold(0, |bits, word| bits | word_bits(word));
                let holders = kept.iter().filter(|(_, bits)| lost & !bits == 0);
                let mut holders = holders.filter_map(|&(uses, _)| {
                    Some((uses, change.made_in(self.corpus.written_at(uses[0].2[1]))?))
                });
                // A word that several keep is meant to stay.
                let (Some((uses, expected)), None) = (holders.next(), holders.next()) else {
                    continue;
                };
                let (found, text) = (uses[0].0, self.spelling(uses[0].0));
                let is_plausible = match found.class() {
                    Class::Name => {
                        self.census.count(Class::Name, &expected) > 0
                            || (kind == Kind::Words && is_change_of_axis(&change))
                    }
                    _ => {
                        text.len() <= LONGEST_STRING
                            && change.from.concat().len() >= SHORTEST_WORD_IN_STRING
                    }
                };
                if is_plausible && find_words(text, &change.to).is_none() {
                    leftovers.push(self.leftover(kind, uses, expected, change, changed.clone()));
                }
            }
        }
        leftovers
    }
}
