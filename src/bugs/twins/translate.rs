//! Spells an edit's new code in the names of its twin.

use rustc_hash::FxHashMap;

use super::Edit;
use super::align::Alignment;
use super::vocabulary::Vocabulary;
use crate::matching::Class;
use crate::syntax::Use;

/// The words of a name, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, letter) in " ".chars().chain(name.chars()).zip(name.chars()) {
        spaced.extend((before.is_lowercase() && letter.is_uppercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
    }
    spaced
        .split(|sign: char| !sign.is_alphanumeric())
        .filter(|word| word.len() > 1)
        .map(String::from)
        .collect()
}

/// The spelling of each new token that has another one in the twin, by its position. `None` if some
/// name has no certain counterpart there.
pub(super) fn respellings(
    edit: &Edit,
    alignment: &Alignment,
    twin: usize,
    known: &Vocabulary,
) -> Option<FxHashMap<usize, String>> {
    let today = edit.today;
    let Vocabulary { old_function, rest_of_function, twin_function, twin_file } = known;
    let (renames, uses) = (alignment.renames(), today.file_at(twin).language.uses());
    // `Double` in a fix of `readDouble` is not what `readFloat` needs.
    let lost_words: Vec<String> = renames
        .iter()
        .flat_map(|(from, to)| words(from).into_iter().filter(|word| !words(to).contains(word)))
        .collect();
    let is_same_file = today.file_at(twin).span.contains(edit.change());
    let (mut respelt, mut declared) = (FxHashMap::default(), Vec::new());
    for at in edit
        .hunks
        .iter()
        .flat_map(|hunk| hunk.new.range())
        .filter(|&at| today.symbols[at].is_parameter())
    {
        let (hash, class) = (today.hash_at(at), today.symbols[at].class());
        let partner = alignment.partners.get(&hash).map(|pair| pair[1]);
        if let Some(partner) = partner.filter(|&partner| today.hash_at(partner) != hash) {
            // Two equal numbers need not mean the same.
            (class != Class::Number && alignment.is_near(hash))
                .then(|| respelt.insert(at, today.written_at(partner).into()))?;
        } else if partner.is_none() && class != Class::Number && !declared.contains(&hash) {
            let near = today.around(at, 1);
            let [previous, next] = [near.start(), near.end() - 1].map(|at| today.text_at(at));
            let used_as = uses.of(previous, next, false);
            let is_variable = used_as == Use::Variable;
            let is_declared = is_variable
                && uses.binds(next)
                && !old_function.contains(&hash)
                && !twin_function.contains(&hash);
            // What is new to the function and stands elsewhere in it, another edit may declare.
            let is_local = match old_function.contains(&hash) {
                true => is_variable,
                false => used_as != Use::Call && rest_of_function.contains(&hash),
            };
            let is_at_hand = match is_local {
                true => twin_function.contains(&hash),
                false => is_same_file || twin_file.contains(&hash),
            };
            let is_taken = renames.iter().any(|&(_, to)| to == today.text_at(at));
            let is_specific = words(today.text_at(at)).iter().any(|word| lost_words.contains(word));
            if is_specific || is_taken || !(class == Class::String || is_declared || is_at_hand) {
                return None;
            }
            declared.extend(is_declared.then_some(hash));
        }
    }
    Some(respelt)
}
