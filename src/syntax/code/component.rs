//! Parts a Vue, Svelte or Astro component into its scripts and its markup. Of a page, only the scripts count.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::Code;
use crate::syntax::language::Language;
use crate::syntax::lexer::Lexer;
use crate::syntax::markup::{Block, Purpose, scan};

const FENCE: &str = "---";

/// An error says why there is no code to read.
pub(super) fn parts<'a>(text: &'a str, extension: &str) -> Result<Code<'a>, String> {
    let language = Language::for_extension("js").ok_or("this build lacks JavaScript")?;
    let dialect = Language::dialect(extension);
    let table = dialect.data().markup.as_ref().expect("a dialect has this table");
    let markup = (!dialect.is_optional()).then_some(dialect);
    let (mut code, mut read) = (Code::empty(language), 0);
    let mut script_extension = table.has_front_matter.then_some("ts");
    if let Some(script) = script_extension.and_then(|_| front_matter(text, dialect)) {
        read = text.len() - text[script.end..].trim_start().trim_start_matches('-').len();
        code.push_part(text, script);
    }
    let blocks = scan(text, read, dialect, Purpose::Blocks).blocks;
    for Block { tag, body, end } in blocks.into_iter().filter(|it| !table.inline.has(it.tag.name)) {
        code.push_markup(text, std::mem::replace(&mut read, end)..tag.start, markup);
        let has =
            |word: &str| tag.kind.split(|sign: char| !sign.is_alphanumeric()).any(|it| it == word);
        if !tag.is_script(table) {
            continue;
        } else if tag.kind.contains("coffee") {
            return Err("its script is in CoffeeScript".into());
        } else if has("tsx") {
            script_extension = Some("tsx");
        } else if has("ts") || has("typescript") {
            script_extension = script_extension.or(Some("ts"));
        }
        code.push_part(text, body);
    }
    code.push_markup(text, read..text.len(), markup);
    code.language = script_extension.and_then(Language::for_extension).unwrap_or(language);
    Ok(code)
}

/// Astro's code between two lines of `---`. One in a string or a comment does not count.
fn front_matter(text: &str, dialect: &Language) -> Option<Range<usize>> {
    static OPENING: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"\A\s*(<!--(?s:.*?)-->\s*)*-{3,}").expect("the pattern is valid")
    });
    let start = OPENING.find(text)?.end();
    let rest = &text[start..];
    let is_fence = |&at: &usize| {
        rest[at..].starts_with(FENCE) && rest[..at].trim_end_matches([' ', '\t']).ends_with('\n')
    };
    let end = Lexer::new(rest, dialect).map(|(_, bytes)| bytes.start).find(is_fence);
    Some(start..start + end.or_else(|| rest.find("\n---")).unwrap_or(rest.len()))
}
