//! From a file's code to its tokens: read each part, take the layout out, and note the places.

use std::sync::Arc;

use super::builder::Collected;
use super::places::PlaceWriter;
use super::readers::{read_as_written, read_markup, read_parts};
use super::{About, Code, ParserChoice, Text, Tokens, layout};

/// `code` comes from `text`.
pub(crate) fn tokenize(text: &Text, code: &Code, parsers: ParserChoice) -> Tokens {
    let (mut all, mut markup) = (Collected::default(), Vec::new());
    for parts in code.parts().chunk_by(|a, b| a.dialect.or(b.dialect).is_none()) {
        let (first, dialect) = (all.tokens.len() as u32, parts[0].dialect);
        let found = match dialect {
            Some(dialect) => read_markup(code, parts[0].bytes.clone(), dialect),
            None => read_parts(code, parts, parsers),
        };
        all.append(layout::normalise(found, &code.text, dialect.unwrap_or(code.language)));
        markup.extend(dialect.map(|_| (first, all.tokens.len() as u32)));
    }
    let mut tokens = store(all, text, code);
    tokens.about.markup = markup;
    tokens
}

/// The tokens that the language's grammar finds by itself, with all their layout.
pub(crate) fn tokenize_as_written(text: &Text, code: &Code, parsers: ParserChoice) -> Tokens {
    store(read_as_written(code, parsers), text, code)
}

pub(super) fn store(found: Collected, text: &Text, code: &Code) -> Tokens {
    let Collected {
        tokens,
        mut spellings,
        silencers,
        open_suppression,
        mut blind_spots,
        errors,
        ..
    } = found;
    blind_spots.sort_unstable();
    blind_spots.dedup_by_key(|spot| spot.0);
    let mut writer = PlaceWriter::new(text);
    tokens.iter().for_each(|token| writer.push(code.place(token.bytes())));
    let (places, last_line) = writer.finish();
    let tokens_before = |line: &str| {
        let start = line.as_ptr() as usize - code.text.as_ptr() as usize;
        tokens.partition_point(|token| token.end as usize <= start) as u32
    };
    let tokens_before_line: Option<Vec<u32>> =
        code.is_extracted().then(|| code.text.lines().map(tokens_before).collect());
    let line_ends: Vec<usize> =
        match silencers.is_empty() && open_suppression.is_none() && blind_spots.is_empty() {
            true => Vec::new(),
            false => memchr::memchr_iter(b'\n', text.as_str().as_bytes()).collect(),
        };
    let line_of = |byte: usize| {
        let byte = code.place(byte..byte + 1).start;
        1 + line_ends.partition_point(|&end| end < byte) as u32
    };
    let respelt = tokens.iter().zip(0..).filter(|(token, _)| token.written != token.symbol);
    spellings.shrink_to_fit();
    Tokens {
        symbols: tokens.iter().map(|token| token.symbol).collect(),
        marks: tokens.iter().map(|token| token.marks).collect(),
        respelt: respelt.map(|(token, index)| (index, token.written.id())).collect(),
        spellings,
        places: Arc::new(places),
        about: About {
            lines: tokens_before_line.as_ref().map_or(last_line, |lines| lines.len() as u32),
            last_line,
            errors: errors.len() as u32,
            tokens_before_line: tokens_before_line.unwrap_or_default(),
            blind_spots: blind_spots
                .into_iter()
                .map(|(spot, byte)| (spot, line_of(byte)))
                .collect(),
            silenced_lines: silencers
                .iter()
                .map(|&(byte, is_alone)| line_of(byte) + u32::from(is_alone))
                .collect(),
            open_suppression: open_suppression.map(line_of),
            markup: Vec::new(),
            is_makeshift: false,
            checksum: text.checksum(),
        },
    }
}
