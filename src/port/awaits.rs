//! Takes `async` and `await` out of new code, or puts them where the target is wont to have them.

use rustc_hash::FxHashMap;

use super::diff::Version;
use super::pairing::{Pairing, Part, positions};
use super::patch::Respelt;
use crate::corpus::{Corpus, Punctuation, Span};
use crate::matching::Class;
use crate::syntax::Marks;

/// A side waits if it has this many times as many such words as the other.
const MORE_OFTEN: usize = 4;
const DEFINITION: &str = "";

/// What kind of place it is, and the names that tell it from others of its kind, the most telling first.
type Key<'a> = [&'a str; 3];

/// A place that may have a waiting word before its `first` token, or `.await` after its `last`.
struct Site<'a> {
    key: Key<'a>,
    first: Option<usize>,
    last: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Habit<'a> {
    before: &'a str,
    after: &'a str,
    /// How many more of its places wait than do not.
    lead: isize,
}

/// What becomes of such words on the way to the target.
#[derive(Default)]
pub(super) enum Awaits<'a> {
    #[default]
    Alike,
    Dropped,
    Added(Habits<'a>),
}

pub(super) struct Habits<'a>(FxHashMap<Key<'a>, Habit<'a>>);

/// Whether a token is a waiting word, or the dot of `.await`.
fn is_await(corpus: &Corpus, at: usize) -> bool {
    let file = corpus.file_at(at);
    let is_word = |at: usize| {
        at < file.span.end() && file.language.uses().is_waiting_word(corpus.text_at(at))
    };
    is_word(at) || (corpus.text_at(at) == "." && is_word(at + 1))
}

impl<'a> Awaits<'a> {
    pub fn of(pairings: &[&Pairing<'a>]) -> Awaits<'a> {
        let count = |side: Version, parts: &[Part]| {
            positions(parts).filter(|&at| is_await(side.corpus, at)).count()
        };
        let own: usize = pairings.iter().map(|one| count(one.source, &one.parts)).sum();
        let other: usize = pairings.iter().map(|one| count(one.target, &one.target_parts)).sum();
        if own > MORE_OFTEN * other {
            return Awaits::Dropped;
        } else if other <= MORE_OFTEN * own {
            return Awaits::Alike;
        }
        let mut habits = Habits(FxHashMap::default());
        pairings.iter().for_each(|one| habits.learn(one.target.corpus, one.target.span()));
        Awaits::Added(habits)
    }

    /// Whether a token is of no account in comparing the sides.
    pub fn skips(&self, corpus: &Corpus, at: usize) -> bool {
        !matches!(self, Awaits::Alike) && is_await(corpus, at)
    }

    /// `respelt` already has the target's names for the code, and `added` is all that its change adds.
    pub fn adapt(&self, corpus: &Corpus, code: Span, added: &[Span], respelt: &mut Respelt) {
        match self {
            Awaits::Alike => {}
            Awaits::Dropped => respelt.extend(
                code.range().filter(|&at| is_await(corpus, at)).map(|at| (at, String::new())),
            ),
            Awaits::Added(habits) => habits.add(corpus, code, added, respelt),
        }
    }
}

impl<'a> Habits<'a> {
    fn learn(&mut self, corpus: &'a Corpus, file: Span) {
        let word = |at: Option<usize>| {
            at.filter(|&at| file.range().contains(&at) && is_await(corpus, at))
                .map_or("", |at| corpus.text_at(at))
        };
        for Site { key, first, last } in sites(corpus, file) {
            let before = word(first.and_then(|first| first.checked_sub(1)));
            let after = word(last.filter(|&last| word(Some(last + 1)) == ".").map(|last| last + 2));
            for key in vaguer(key) {
                let habit = self.0.entry(key).or_default();
                *habit = match before.is_empty() && after.is_empty() {
                    true => Habit { lead: habit.lead - 1, ..*habit },
                    false => Habit { before, after, lead: habit.lead + 1 },
                };
            }
        }
    }

    fn known(&self, key: Key) -> Option<Habit<'a>> {
        let habits: &FxHashMap<Key, Habit<'a>> = &self.0;
        vaguer(key).find_map(|key| habits.get(&key).copied())
    }

    /// A function that the target lacks yet waits if something in it does, or if nearly all there do.
    fn of(&self, corpus: &Corpus, key: Key, added: &[Span], depth: usize) -> Option<Habit<'a>> {
        let is_new = |&at: &usize| corpus.text_at(at) == key[1] && names_definition(corpus, at);
        let name = added.iter().flat_map(|span| span.range()).find(is_new);
        let body = name.and_then(|at| corpus.definitions_around(at).next()).map(|one| one.span);
        let model = |kind: &str| {
            let waiting = self.0.iter().filter(|(key, habit)| key[0] == kind && habit.lead > 0);
            waiting.map(|(_, habit)| *habit).max_by_key(|habit| (habit.lead, habit.before))
        };
        let own = self.known(key).filter(|_| body.is_none());
        let defined = self.known([DEFINITION, key[1], ""]).filter(|_| key[0] == "(");
        let waits = match (own, defined, body) {
            (Some(habit), ..) => return Some(habit).filter(|habit| habit.lead > 0),
            (None, _, Some(body)) if depth > 0 => {
                let mut inner = sites(corpus, body).filter(|site| site.key[0] != DEFINITION);
                inner.any(|site| self.of(corpus, site.key, added, depth - 1).is_some())
                    || self.0.iter().all(|(key, habit)| {
                        key[0] != DEFINITION || habit.lead > 0 || key[1].starts_with("__")
                    })
            }
            (None, defined, _) => defined.is_some_and(|habit| habit.lead > 0),
        };
        let usual = Habit { before: "await", after: "", lead: 1 };
        waits.then(|| model(key[0]).unwrap_or(usual))
    }

    fn add(&self, corpus: &Corpus, code: Span, added: &[Span], respelt: &mut Respelt) {
        let names: FxHashMap<&str, String> =
            respelt.iter().map(|(&at, name)| (corpus.text_at(at), name.clone())).collect();
        let line = code.widened(CALL_REACH, corpus.file_at(code.start()).span);
        for Site { key, first, last } in sites(corpus, line) {
            let key = key.map(|name| names.get(name).map_or(name, String::as_str));
            let Some(Habit { before, after, .. }) = self.of(corpus, key, added, CALL_DEPTH) else {
                continue;
            };
            let [first, last] = [first, last].map(|at| at.filter(|at| code.range().contains(at)));
            let is_bare = |at: &usize| !is_await(corpus, at.saturating_sub(1));
            let written = |at: usize| corpus.written_at(at).into();
            if let Some(at) = first.filter(is_bare).filter(|_| !before.is_empty()) {
                respelt.entry(at).or_insert(written(at)).insert_str(0, &format!("{before} "));
            }
            if let Some(at) = last.filter(|_| !after.is_empty()) {
                respelt.entry(at).or_insert(written(at)).extend([".", after]);
            }
        }
    }
}

/// A call that starts in some code is looked at this far beyond it.
const CALL_REACH: usize = 60;
/// New functions that call each other are followed this deep.
const CALL_DEPTH: usize = 3;

fn names_definition(corpus: &Corpus, at: usize) -> bool {
    corpus.definitions_around(at).any(|one| one.name == Some(at))
}

fn vaguer(key: Key) -> impl Iterator<Item = Key> {
    std::iter::once(key).chain((!key[2].is_empty()).then_some([key[0], key[1], ""]))
}

/// The definitions, the calls, and the `with` and `for` statements.
fn sites(corpus: &Corpus, code: Span) -> impl Iterator<Item = Site<'_>> {
    let uses = corpus.file_at(code.start()).language.uses();
    let text = move |at: usize| if code.range().contains(&at) { corpus.text_at(at) } else { "" };
    let opener_of = move |closer: usize| {
        let mut depth = 0;
        (code.start()..=closer).rfind(|&at| {
            depth += match corpus.punctuation_at(at) {
                Punctuation::Closer => 1,
                Punctuation::Opener => -1,
                _ => 0,
            };
            depth == 0
        })
    };
    // Back over `a.b(c)[d].` from a name.
    let chain_start = move |mut at: usize| {
        while uses.qualifies(text(at.wrapping_sub(1))) {
            at = at.checked_sub(2).filter(|&at| at >= code.start())?;
            while matches!(text(at), ")" | "]") {
                at = opener_of(at)?.checked_sub(1)?;
            }
        }
        (corpus.symbols[at].class() == Class::Name || text(at).starts_with(char::is_alphabetic))
            .then_some(at)
    };
    code.range().filter_map(move |at| match text(at) {
        _ if corpus.symbols[at].class() == Class::Name && names_definition(corpus, at) => {
            let first = at - usize::from(uses.introduces_function(text(at.wrapping_sub(1))));
            Some(Site { key: [DEFINITION, text(at), ""], first: Some(first), last: None })
        }
        ")" => {
            let callee =
                opener_of(at)?.checked_sub(1).filter(|&at| !names_definition(corpus, at))?;
            let is_member = uses.qualifies(text(callee.wrapping_sub(1)));
            let owner = if is_member { text(callee.wrapping_sub(2)) } else { "" };
            let goes_on = uses.qualifies(text(at + 1)) && text(at + 3) == "(";
            let first = chain_start(callee).filter(|_| !goes_on);
            let site = Site { key: ["(", text(callee), owner], first, last: Some(at) };
            (corpus.symbols[callee].class() == Class::Name).then_some(site)
        }
        keyword @ ("with" | "for") => {
            let is_inside = |&at: &usize| {
                !matches!(text(at), "(" | "as" | ":" | "{" | "")
                    && !corpus.marks[at].intersects(Marks::STATEMENT_END)
            };
            let subject = (at + 1..).take_while(is_inside).last()?;
            Some(Site { key: [keyword, text(subject), ""], first: Some(at), last: None })
        }
        _ => None,
    })
}
