//! The lexer, on the languages that have no parser.

use super::*;
use crate::syntax::language::Lexeme;
use crate::syntax::lexer::Lexer;

fn samples() -> Vec<(&'static Language, &'static str)> {
    let sample = |part: &'static str| {
        let (head, code) = part.split_once('\n').unwrap();
        let (name, extension) = head.split_once(' ').unwrap();
        (Language::for_extension(extension).unwrap_or_else(|| Language::named(name).unwrap()), code)
    };
    include_str!("../../../tests/plain-languages.txt").split("\n=== ").skip(1).map(sample).collect()
}

#[test]
fn fuzzed_files_give_sound_tokens() {
    let samples = samples();
    for seed in 0..rounds(6000) {
        let mut rng = Rng::with_seed(seed as u64);
        let (language, own) = samples[seed % samples.len()];
        // Another language's code is the oddest input.
        let code = if rng.bool() { own } else { samples[rng.usize(..samples.len())].1 };
        let text = String::from_utf8_lossy(&mutated(code.as_bytes(), &mut rng)).replace('\0', " ");
        assert_sound(&tokens_of(&text, language), text.len(), || format!("seed {seed}"));
    }
}

/// Lua's comments and strings by the letter of its manual, with no memory of failed searches.
fn lua_oracle(text: &str) -> Vec<std::ops::Range<usize>> {
    let long = |at: usize| {
        let level = text[at..].strip_prefix('[')?.bytes().take_while(|&sign| sign == b'=').count();
        let inside = text[at + 1 + level..].strip_prefix('[')?;
        Some(at + 2 * level + 4 + inside.find(&format!("]{}]", "=".repeat(level)))?)
    };
    let short = |at: usize| {
        let inside = text[at..].strip_prefix('"')?;
        inside
            .find(['"', '\n'])
            .filter(|&end| inside[end..].starts_with('"'))
            .map(|end| at + end + 2)
    };
    let (mut found, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let line_end = || text[at..].find('\n').map_or(text.len(), |length| at + length);
        let end = match text[at..].starts_with("--") {
            true => long(at + 2).or_else(|| Some(line_end())),
            false => long(at).or_else(|| short(at)),
        };
        found.extend(end.map(|end| at..end));
        at = end.unwrap_or(at + 1);
    }
    found
}

#[test]
fn comments_and_strings_are_those_of_a_plain_search() {
    let (lua, pieces) =
        (Language::named("lua").unwrap(), ["--", "[[", "]]", "[=[", "]=]", "\"", "\n", " a "]);
    for seed in 0..rounds(3000) {
        let mut rng = Rng::with_seed(seed as u64);
        let text: String =
            (0..rng.usize(..14)).map(|_| pieces[rng.usize(..pieces.len())]).chain(["\n"]).collect();
        let enclosed = Lexer::new(&text, lua)
            .filter(|(lexeme, _)| matches!(lexeme, Lexeme::Comment | Lexeme::String));
        assert_eq!(Vec::from_iter(enclosed.map(|(_, bytes)| bytes)), lua_oracle(&text), "{text:?}");
    }
}

#[test]
fn a_stray_quote_hides_no_later_line() {
    let text = "a <- 'open\nb <- 'one'\nc <- 'two'\n";
    let Tokens { spellings, .. } = tokens_of(text, Language::named("r").unwrap());
    let strings = spellings.iter().filter(|(class, _)| *class == crate::matching::Class::String);
    assert_eq!(Vec::from_iter(strings.map(|(_, text)| text)), ["'one'", "'two'"]);
}
