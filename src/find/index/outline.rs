//! A file in one byte for each token: enough to tell that it cannot hold a copy of something.

use std::ops::Range;

use crate::corpus::{Corpus, shape_and_hash};
use crate::matching::Class;
use crate::syntax::{Language, Marks, Tokens};

/// A name is this plus seven bits of its hash. Other symbols are below it.
const NAME: u8 = 0x80;

/// The same for two symbols that are spelt the same, in any file.
fn byte_of(class: Class, (shape, hash): (u8, u64)) -> u8 {
    match class {
        Class::Name => NAME | hash as u8,
        _ if shape < NAME => shape,
        _ => NAME / 2 + shape % (NAME / 2),
    }
}

pub(crate) fn is_name(byte: u8) -> bool {
    byte >= NAME
}

/// The same for two symbols that can match.
pub(crate) fn shapes_of(bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes.iter().map(|&byte| byte.min(NAME))
}

#[derive(Clone, Default)]
pub(crate) struct OwnedOutline {
    pub bytes: Vec<u8>,
    pub definitions: [Vec<u32>; 2],
}

/// What a question gets to see of a file.
pub(crate) struct Outline<'a> {
    pub language: &'static Language,
    pub bytes: &'a [u8],
    pub shapes: &'a [u8],
    /// The first tokens of definitions, and the last.
    pub definitions: [&'a [u32]; 2],
}

impl OwnedOutline {
    pub(super) fn of_tokens(tokens: &Tokens) -> OwnedOutline {
        let spelt = tokens.spellings.iter();
        let by_id: Vec<u8> =
            spelt.map(|(class, text)| byte_of(class, shape_and_hash(class, text))).collect();
        let bytes = tokens.symbols.iter().map(|symbol| by_id[symbol.id() as usize]).collect();
        OwnedOutline { bytes, definitions: definitions(&tokens.marks) }
    }

    pub fn of_corpus(corpus: &Corpus) -> OwnedOutline {
        let byte = |at: usize| {
            byte_of(corpus.symbols[at].class(), (corpus.shape_at(at), corpus.hash_at(at)))
        };
        OwnedOutline {
            bytes: (0..corpus.symbols.len()).map(byte).collect(),
            definitions: definitions(&corpus.marks),
        }
    }
}

fn definitions(marks: &[Marks]) -> [Vec<u32>; 2] {
    [Marks::DEFINITION_START, Marks::DEFINITION_END].map(|bound| {
        (0..).zip(marks).filter(|(_, marks)| marks.intersects(bound)).map(|(at, _)| at).collect()
    })
}

/// The first start of a definition in a range and the last end, as offsets into it.
pub(crate) fn outermost_bounds(
    definitions: [&[u32]; 2],
    range: &Range<usize>,
) -> [Option<usize>; 2] {
    let before = |bounds: &[u32], end: usize| bounds.partition_point(|&at| (at as usize) < end);
    let [starts, ends] = definitions;
    [starts.get(before(starts, range.start)), ends[..before(ends, range.end)].last()].map(|bound| {
        Some(*bound? as usize).filter(|at| range.contains(at)).map(|at| at - range.start)
    })
}
