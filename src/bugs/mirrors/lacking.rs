//! The edits to one side of a mirror that another side lacks, each with its patch.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::correspondence::Correspondence;
use super::dialect::Dialect;
use super::places::{Place, Places};
use super::sides::{counterpart, sides};
use crate::bugs::twins::{Changeset, Missed};
use crate::corpus::{Corpus, File, Scanned, Span, mix};
use crate::matching::Class;
use crate::patch::{Hunk, Patch, Respelt, at_least_a_token, carry_to, hunks};
use crate::policy::Zones;
use crate::syntax::{Marks, Role};

/// Beside the edited files, the sides' differences are learned from files of up to so many tokens in all.
const TOKENS_TO_LEARN_FROM: usize = 50_000;
/// The other side has made an edit if its own edits nearby have this much of it.
const MADE_PERCENT: usize = 60;
/// An edit of the other side within so many tokens of a place is at that place.
const NEAR: usize = 2;

/// In the order of their places.
pub(crate) fn lacking_edits(scanned: &Scanned, zones: &Zones, change: &Changeset) -> Vec<Missed> {
    let mut missed: Vec<Missed> = Vec::new();
    for sides in zones.mirrors().map(|table| sides(&scanned.corpus, zones, table)) {
        for (own, other) in (0..sides.len()).flat_map(|a| (0..sides.len()).map(move |b| (a, b))) {
            let found = if own == other { Vec::new() } else { between(scanned, change, [&sides[own], &sides[other]]) };
            // Two sides may have made the edit that a third lacks.
            let is_news = |one: &Missed| missed.iter().all(|known| known.twin.overlap(one.twin) == 0);
            missed.extend(Vec::from_iter(found.into_iter().filter(is_news)));
        }
    }
    missed.sort_by_key(|one| (one.twin, one.change));
    missed
}

fn between<'a>(scanned: &Scanned, change: &Changeset<'a>, sides: [&[&'a File]; 2]) -> Vec<Missed> {
    let [before, today] = change.corpora;
    let old_version = |file: &File| before.file_named(&file.path);
    let is_edited = |file: &File| change.files.iter().any(|[_, new]| new.span == file.span);
    let (edited, others): (Vec<&File>, Vec<&File>) =
        sides[0].iter().partition(|file| is_edited(file) && old_version(file).is_some());
    if edited.is_empty() {
        return Vec::new();
    }
    let mut budget = TOKENS_TO_LEARN_FROM;
    let fits = |file: &&File| budget.checked_sub(file.span.len()).map(|left| budget = left).is_some();
    let files = [edited.clone(), others.into_iter().filter(fits).collect()].concat();
    let paired = |&file: &&'a File| {
        let (corpus, own) = old_version(file).map_or((today, file), |old| (before, old));
        Some(Correspondence::of([corpus, today], [own, counterpart(today, file, sides)?]))
    };
    let pairs: Vec<Option<Correspondence>> = files.par_iter().map(paired).collect();
    let dialect = &Dialect::of(&Vec::from_iter(pairs.iter().flatten()));
    let hunks_of = |file: &File| {
        let Some(versions) = old_version(file).map(|old| [(before, old), (today, file)]) else { return Vec::new() };
        hunks(versions).iter().map(|hunk| hunk.as_whole_lines(versions)).collect()
    };
    let in_file = |(&new, pair): (&&File, &Option<Correspondence>)| {
        let pair = pair.as_ref().filter(|pair| !change.added.contains(&pair.files[1].span))?;
        let (own, theirs) = (hunks_of(new), hunks_of(pair.files[1]));
        Some(Carrier { scanned, places: Places { pair, dialect }, new, own, theirs }.missed())
    };
    edited.par_iter().zip(&pairs).filter_map(in_file).flatten_iter().collect()
}

/// One edited file, and its counterpart.
struct Carrier<'a> {
    scanned: &'a Scanned,
    /// Between its old version and the counterpart's new one.
    places: Places<'a>,
    new: &'a File,
    /// The hunks of each.
    own: Vec<Hunk>,
    theirs: Vec<Hunk>,
}

impl<'a> Carrier<'a> {
    fn missed(&self) -> Vec<Missed> {
        let pair = self.places.pair;
        let lacking = |hunk: &Hunk| {
            let place = self.places.of(hunk.old)?;
            let is_free = self.is_excused(hunk, &place) || self.is_only_dialect(hunk) || self.serves_own_code(hunk);
            (!is_free && !self.is_made(hunk, &place)).then_some((*hunk, place))
        };
        let lacking = Vec::from_iter(self.own.iter().filter_map(lacking));
        let function = |(hunk, _): &(Hunk, Place)| pair.function_around(hunk.old);
        let edits = lacking.chunk_by(|a, b| {
            (function(a).is_some() && function(a) == function(b)) || a.1.span == b.1.span
        });
        edits.map(|edit| self.described(edit)).collect()
    }

    /// A token of either version of the edited file, as the other side would write it near a hunk.
    fn translated(&self, hunk: &Hunk, corpus: &Corpus, at: usize) -> String {
        let Places { pair, dialect } = self.places;
        let local = pair.function_around(hunk.old).and_then(|part| pair.name_in(part, corpus.hash_at(at)));
        local.map_or_else(|| dialect.translated(corpus.text_at(at), corpus.symbols[at].class()), String::from)
    }

    /// Side 0 is the old code.
    fn words_of(&self, hunk: &Hunk, side: usize) -> Vec<String> {
        let corpus = [self.places.pair.corpora[0], &self.scanned.corpus][side];
        let telling = hunk.side(side).range().filter(|&at| !self.places.dialect.waiting.skips(corpus, at));
        telling.map(|at| self.translated(hunk, corpus, at)).collect()
    }

    fn is_only_dialect(&self, hunk: &Hunk) -> bool {
        self.words_of(hunk, 0) == self.words_of(hunk, 1)
    }

    /// By a comment on its lines, on those of its place, or on the first line of its function.
    fn is_excused(&self, hunk: &Hunk, place: &Place) -> bool {
        let today = &self.scanned.corpus;
        let is_marked = |file: &File, span: Span| {
            let span = at_least_a_token(span, file.span);
            let lines = file.place(span.start()).0.line..=file.place(span.end() - 1).1.line;
            file.about.silenced_lines.iter().any(|line| lines.contains(line))
                || span.range().all(|at| today.marks[at].intersects(Marks::SUPPRESSED))
        };
        let new = if hunk.new.is_empty() { hunk.new.widened(1, self.new.span) } else { hunk.new };
        let mut names = today.definitions_around(new.start()).filter_map(|function| function.name);
        is_marked(self.new, new)
            || (!place.span.is_empty() && is_marked(self.places.pair.files[1], place.span))
            || names.any(|name| is_marked(self.new, Span::at(name, 1)))
    }

    /// Whether it adds or removes an import or a member that only code of this side's own uses.
    fn serves_own_code(&self, hunk: &Hunk) -> bool {
        let (pair, today) = (self.places.pair, &self.scanned.corpus);
        let old: FxHashSet<u64> = pair.files[0].span.range().map(|at| pair.corpora[0].hash_at(at)).collect();
        let is_brought_in = |&at: &usize| {
            today.symbols[at].class() == Class::Name
                && !old.contains(&today.hash_at(at))
                && today.definitions_around(at).all(|one| one.name == Some(at))
        };
        let names: FxHashSet<u64> = hunk.new.range().filter(is_brought_in).map(|at| today.hash_at(at)).collect();
        let uses_one = |other: &&Hunk| *other != hunk && other.new.range().any(|at| names.contains(&today.hash_at(at)));
        let mut users = self.own.iter().filter(uses_one).peekable();
        let is_free = |user: &Hunk| {
            self.places.of(user.old).is_none_or(|place| self.is_excused(user, &place))
        };
        pair.function_around(hunk.old).is_none() && users.peek().is_some() && users.all(is_free)
    }

    /// Whether the other side edited the place too, made the edit elsewhere, or had the new code before.
    fn is_made(&self, hunk: &Hunk, place: &Place) -> bool {
        let (pair, today) = (self.places.pair, &self.scanned.corpus);
        let function = pair.function_around(hunk.old);
        let scope = function.and_then(|part| pair.partner_of(part)).map_or(pair.files[1].span, |part| part.span);
        let touches = |span: Span, other: Span| span.start() <= other.end() && other.start() <= span.end();
        let nearby = || self.theirs.iter().filter(|their| touches(their.new, scope));
        let near = place.span.widened(NEAR, scope);
        let is_edited = function.is_some() && nearby().any(|their| touches(their.with_margins().new, near));
        let new = self.words_of(hunk, 1);
        let mut added = FxHashMap::<&str, usize>::default();
        nearby().flat_map(|their| their.new.range()).for_each(|at| *added.entry(today.text_at(at)).or_default() += 1);
        let is_word = |text: &&String| text.contains(char::is_alphanumeric) && !text.starts_with('<');
        let has_words = new.iter().any(|text| is_word(&text));
        let sought = Vec::from_iter(new.iter().filter(|text| !has_words || is_word(text)));
        let mut take = |text: &&&String| added.get_mut(text.as_str()).is_some_and(|left| left.checked_sub(1).map(|less| *left = less).is_some());
        let is_added = !sought.is_empty() && 100 * sought.iter().filter(&mut take).count() >= MADE_PERCENT * sought.len();
        is_edited || is_added || self.was_there(hunk, scope, function.is_some())
    }

    /// Whether the other side has the new code as often as this side now does, and the old code no more often.
    fn was_there(&self, hunk: &Hunk, scope: Span, is_in_function: bool) -> bool {
        let (Places { pair, dialect }, today) = (&self.places, &self.scanned.corpus);
        let theirs = Vec::from_iter(self.places.telling(1, scope).map(|at| today.text_at(at).to_owned()));
        let at = at_least_a_token(hunk.new, self.new.span).start();
        let function = today.definitions_around(at).last().filter(|_| is_in_function);
        let own = function.map_or(self.new.span, |function| function.span).range();
        let own = Vec::from_iter(own.filter(|&at| !dialect.waiting.skips(today, at)).map(|at| self.translated(hunk, today, at)));
        let counts = |side: usize| {
            let code = self.words_of(hunk, side);
            [&own, &theirs].map(|text| text.windows(code.len().max(1)).filter(|run| *run == code).count())
        };
        let ([old, new], is_whole) = ([0, 1].map(counts), hunk.with_margins() == *hunk);
        let defines_it = |at: usize| {
            let name = self.translated(hunk, today, at);
            let owner = pair.parts[0][pair.part_at(at_least_a_token(hunk.old, pair.files[0].span).start().max(pair.files[0].span.start() + 1) - 1)].owner;
            let within = owner.and_then(|owner| pair.partner_of(owner)).map_or(scope, |part| part.span);
            let mut functions = today.outermost_definitions(pair.files[1]).filter(|one| within.contains(one.span));
            functions.any(|one| one.name.is_some_and(|at| today.text_at(at) == name))
        };
        let mut functions = today.outermost_definitions(self.new).filter(|one| hunk.new.contains(one.span)).peekable();
        if hunk.old.is_empty() && functions.peek().is_some() {
            return functions.all(|one| one.name.is_some_and(defines_it));
        }
        // Within a function the order counts, so code that has only moved is an edit.
        let is_moved = is_in_function && self.own.iter().any(|other| {
            (0..2).any(|side| !hunk.side(side).is_empty() && other != hunk && self.words_of(other, 1 - side) == self.words_of(hunk, side))
        });
        (is_whole || !is_in_function) && !is_moved && new[1] >= new[0] && old[1] <= old[0]
    }

    fn patch(&self, edit: &[(Hunk, Place)]) -> Option<Patch> {
        let (Places { pair, dialect }, today) = (&self.places, &self.scanned.corpus);
        let added = Vec::from_iter(self.own.iter().map(|hunk| hunk.new));
        let (mut respelt, mut ways) = (Respelt::default(), [Vec::new(), Vec::new()]);
        for (hunk, place) in edit {
            let lines = hunk.with_margins();
            let whole = self.places.replacing(lines.old).filter(|place| place.is_exact);
            let narrow = place.is_exact.then_some([hunk.new, place.span]);
            ways[0].push(whole.map(|place| [lines.new, place.span]).or(narrow));
            ways[1].push(narrow);
            let mut own = Respelt::default();
            for at in lines.new.range().filter(|&at| today.symbols[at].is_parameter()) {
                let (text, there) = (today.text_at(at), self.translated(hunk, today, at));
                // A name that this side has always had, and the other never, is one that it cannot use.
                let is_foreign = dialect.names[0].contains(text) && !dialect.names[1].contains(&*there);
                let is_declared = || today.marks[at].role() == Role::Import || added.iter().any(|&new| {
                    new.range().any(|own| today.symbols[own] == today.symbols[at] && today.brings_in(new, own))
                });
                if is_foreign && !is_declared() && hunk.new.range().contains(&at) {
                    return None;
                }
                let written = today.written_at(at);
                own.extend((there != text).then(|| (at, requoted(&there, text, written))));
            }
            if !lines.new.is_empty() {
                dialect.waiting.adapt(today, lines.new, &added, &mut own);
            }
            respelt.extend(own);
        }
        let ways = Vec::from_iter(ways.into_iter().filter_map(|way| way.into_iter().collect()));
        carry_to(self.scanned, [self.new, pair.files[1]], &ways, &respelt)
    }

    fn described(&self, edit: &[(Hunk, Place)]) -> Missed {
        let (today, target) = (&self.scanned.corpus, self.places.pair.files[1]);
        let hull = |span: fn(&(Hunk, Place)) -> Span, file: &File| {
            at_least_a_token(edit.iter().map(span).reduce(Span::hull).unwrap_or_default(), file.span)
        };
        let (change, twin) = (hull(|one| one.0.new, self.new), hull(|one| one.1.span, target));
        let mut bijection = Vec::new();
        for (hunk, _) in edit {
            for at in hunk.new.range().filter(|&at| today.symbols[at].class() == Class::Name) {
                let rename = (today.text_at(at).to_owned(), self.translated(hunk, today, at));
                bijection.extend((rename.0 != rename.1 && !bijection.contains(&rename)).then_some(rename));
            }
        }
        Missed {
            change,
            twin,
            bijection,
            patch: self.patch(edit),
            commit: None,
            evidence: vec!["the config says that the two are kept in step".into()],
            score: i32::MAX,
            is_in_mirror: true,
            key: mix(today.content_hash(change), today.content_hash(today.around(twin.start(), NEAR))),
        }
    }
}

/// A string's symbol has double quotes, whatever it was `written` with.
fn requoted(translated: &str, symbol: &str, written: &str) -> String {
    let inner = |text: &str| text.trim_matches('"').to_owned();
    if symbol == written { translated.into() } else { written.replacen(&inner(symbol), &inner(translated), 1) }
}
