//! Spells an edit's new code in the names of its target, and checks that the target has what it uses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::Edit;
use super::pairing::Pairing;
use crate::corpus::{Corpus, Span};
use crate::matching::Class;
use crate::syntax::words::{WordChange, find_words, words};
use crate::syntax::{Role, Use};

/// What to write in the place of some new tokens, by their positions: another, several, or nothing.
pub(crate) type Respelt = FxHashMap<usize, String>;

type Spellings = FxHashSet<u64>;

fn spellings(corpus: &Corpus, positions: impl Iterator<Item = usize>) -> Spellings {
    positions.map(|at| corpus.hash_at(at)).collect()
}

/// The target's spelling of each new token that has another there, by its position. `None` if a name has
/// no certain counterpart, or if the target would lose one that it needs.
pub(crate) fn respellings(edit: &Edit, pairing: &Pairing) -> Option<Respelt> {
    let ([before, after], target) = (edit.corpora, pairing.corpora[1]);
    let target_file = target.file_at(pairing.scopes[1].start());
    let old = spellings(before, edit.scopes[0].range());
    let (there, in_file) =
        (spellings(target, pairing.scopes[1].range()), spellings(target, target_file.span.range()));
    let mut renames = pairing.names();
    renames.retain(|[from, to]| from != to);
    let changes = Vec::from_iter(renames.iter().map(|[from, to]| WordChange::between(from, to)));
    let is_new_name = |text: &str| renames.iter().any(|[_, to]| *to == text);
    let is_renamed_word = |word: &str| {
        changes.iter().flat_map(|change| &change.from).any(|old| old.eq_ignore_ascii_case(word))
    };
    let (mut respelt, mut declared) = (Respelt::default(), Spellings::default());
    for at in edit.tokens(1) {
        let (hash, class, text) =
            (after.hash_at(at), after.symbols[at].class(), after.written_at(at));
        let is_in_old_hunk = || edit.tokens(0).any(|own| before.hash_at(own) == hash);
        // `Double` in a fix of `readDouble` is not what `readFloat` needs.
        let change = || changes.iter().find(|change| find_words(text, &change.from).is_some());
        match (class, pairing.partner(hash)) {
            // As `await` is, in a copy that is not asynchronous.
            (Class::Static, _) if is_left_out(pairing, hash) && !there.contains(&hash) => {
                return None;
            }
            (Class::Static, _) | (Class::Number, None) => {}
            (_, Some(partner)) if target.hash_at(partner) == hash => {}
            // Two equal numbers need not mean the same.
            (Class::Number, _) if !is_in_old_hunk() => return None,
            // The target has both spellings, so the two may face each other by chance.
            (Class::Name, Some(_)) if there.contains(&hash) && !is_new_name(text) => return None,
            (_, Some(partner)) => _ = respelt.insert(at, target.written_at(partner).into()),
            _ if declared.contains(&hash) => {}
            _ if is_new_name(text) => return None,
            _ if change().is_some() => {
                let name = change()?.made_in(text).filter(|_| class == Class::Name)?;
                target_file.span.range().find(|&own| target.text_at(own) == name)?;
                respelt.insert(at, name);
            }
            (Class::String, _) if words(text).any(is_renamed_word) => return None,
            (Class::String, _) => {}
            _ if old.contains(&hash) && after.use_at(at) == Use::Variable => {
                let is_it =
                    |&at: &usize| target.hash_at(at) == hash && target.use_at(at) != Use::Member;
                pairing.scopes[1].range().find(is_it)?;
            }
            _ if !old.contains(&hash) && after.brings_in(edit.scopes[1], at) => {
                (!there.contains(&hash)).then(|| declared.insert(hash))?;
            }
            _ if in_file.contains(&hash) => {}
            _ => is_at_hand_everywhere(edit, target, at).then_some(())?,
        }
    }
    (keeps_what_is_used(edit, pairing) && !lacks_a_keyword_of_target(edit, pairing))
        .then_some(respelt)
}

/// Whether the old code has a keyword, inside a statement, that the target does without.
fn is_left_out(pairing: &Pairing, hash: u64) -> bool {
    let lone = pairing.gaps.iter().filter(|[old, target]| old.len() == 1 && target.is_empty());
    lone.map(|[old, _]| old.start()).any(|at| pairing.corpora[0].hash_at(at) == hash)
}

/// Whether the target puts a word such as `await` before something that the new code has without.
fn lacks_a_keyword_of_target(edit: &Edit, pairing: &Pairing) -> bool {
    let ([before, after], target) = (edit.corpora, pairing.corpora[1]);
    let is_word = |at: usize| {
        !target.symbols[at].is_parameter() && target.text_at(at).starts_with(char::is_alphabetic)
    };
    let is_addition =
        |[old, own]: &&[Span; 2]| old.is_empty() && own.len() == 1 && is_word(own.start());
    pairing.gaps.iter().filter(is_addition).any(|[old, _]| {
        let call =
            (old.start()..edit.scopes[0].end()).take(8).find(|&at| before.use_at(at) == Use::Call);
        let is_added = |hash: u64| edit.tokens(1).any(|at| after.hash_at(at) == hash);
        call.is_some_and(|call| is_added(before.hash_at(call)))
    })
}

/// Whether a name that the target's file lacks can be used there: the edited file neither imports nor
/// declares it, and other code uses it.
fn is_at_hand_everywhere(edit: &Edit, target: &Corpus, name: usize) -> bool {
    let (after, hash) = (edit.corpora[1], edit.corpora[1].hash_at(name));
    let uses = after.file_at(name).language.uses();
    let is_declaration = |at: usize| {
        matches!(after.marks[at].role(), Role::Import | Role::Declaration)
            || uses.is_assignment(after.text_at(after.around(at, 1).end() - 1))
    };
    let mut in_own_file = edit.files[1]
        .range()
        .filter(|&at| after.hash_at(at) == hash && !edit.scopes[1].range().contains(&at));
    let own_path = &after.file_at(name).path;
    let others = target.files.iter().filter(|file| file.path != *own_path);
    let is_used_elsewhere = in_own_file.clone().next().is_some()
        || others.flat_map(|file| file.span.range()).any(|at| target.hash_at(at) == hash);
    is_used_elsewhere && !in_own_file.any(is_declaration)
}

/// False if the edit takes the last use of a variable out, and the target has more of them.
fn keeps_what_is_used(edit: &Edit, pairing: &Pairing) -> bool {
    let ([before, after], target) = (edit.corpora, pairing.corpora[1]);
    let kept = spellings(after, edit.scopes[1].range());
    let places: Vec<Span> =
        edit.hunks.iter().filter_map(|hunk| pairing.place_of(hunk.old)).collect();
    let stays = |at: &usize| !places.iter().any(|place| place.range().contains(at));
    let staying = pairing.scopes[1].range().filter(stays);
    let still_used = spellings(target, staying.filter(|&at| target.use_at(at) != Use::Member));
    let is_lost = |at: usize| {
        let hash = before.hash_at(at);
        before.symbols[at].class() == Class::Name
            && !kept.contains(&hash)
            && before.use_at(at) != Use::Member
            && still_used.contains(&pairing.renamed(hash))
    };
    !edit.tokens(0).any(is_lost)
}
