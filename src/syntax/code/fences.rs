//! Finds the fenced code of a Markdown file.

use std::ops::Range;

use super::Code;
use crate::syntax::Language;

/// A file has one language, so this takes the blocks of the one that has most code there. One that
/// is off by default, such as YAML, comes last.
pub(super) fn fenced_code<'a>(text: &'a str, markdown: &'static Language) -> Code<'a> {
    let mut blocks: Vec<(&'static Language, Range<usize>)> = Vec::new();
    let (mut open, mut at) = (None::<(&str, Option<&'static Language>, usize)>, 0);
    for line in text.split_inclusive('\n') {
        let (start, trimmed) = (at, line.trim());
        at += line.len();
        let Some(sign) = trimmed.chars().next().filter(|sign| "`~".contains(*sign)) else {
            continue;
        };
        let (fence, info) =
            trimmed.split_at(trimmed.len() - trimmed.trim_start_matches(sign).len());
        match open {
            Some((opener, language, from)) if fence.starts_with(opener) && info.is_empty() => {
                blocks.extend(language.map(|language| (language, from..start)));
                open = None;
            }
            None if fence.len() >= 3 && !info.contains('`') => {
                let name = info.trim_start_matches([' ', '{', '.']).split([' ', ',', '}']).next();
                let language = name
                    .and_then(Language::for_kernel)
                    .filter(|language| !language.holds_other_code());
                open = Some((fence, language, at));
            }
            _ => {}
        }
    }
    let mut sizes = std::collections::BTreeMap::<usize, (usize, &Language)>::new();
    for (language, bytes) in &blocks {
        sizes.entry(language.index).or_insert((0, language)).0 += bytes.len();
    }
    let largest =
        sizes.into_values().max_by_key(|&(size, language)| (!language.is_optional(), size));
    let mut code = Code::empty(largest.map_or(markdown, |(_, language)| language));
    for (language, bytes) in blocks {
        if language.language_set() == code.language.language_set() {
            code.push_part(text, bytes);
        }
    }
    code
}
