//! The outlines of some neighbouring files, as one entry of the cache.

use super::outline::OwnedOutline;
use crate::source::SkipReason;
use crate::syntax::Language;

/// The reasons for a skip that follow from a file's content alone.
pub(super) const FLAWS: [SkipReason; 4] =
    [SkipReason::Binary, SkipReason::Generated, SkipReason::Minified, SkipReason::MostlyText];

/// What is known of a file without reading it.
#[derive(Clone, Copy)]
pub(super) enum Known {
    Code {
        language: &'static Language,
        lines: u32,
        tokens: u32,
    },
    Skipped(SkipReason),
    /// It failed in a way that may pass, so it is tried again in each run.
    Nothing,
}

#[derive(bitcode::Encode, bitcode::Decode)]
enum Row {
    Code { language: usize, lines: u32, tokens: u32, definitions: [u32; 2] },
    Skipped(usize),
    Nothing,
}

/// It comes after its length. The bytes of the outlines follow it, and are searched where they lie.
#[derive(Default, bitcode::Encode, bitcode::Decode)]
pub(super) struct Header {
    rows: Vec<Row>,
    definitions: [Vec<u32>; 2],
}

/// A file of a page, with the bytes and definitions of its outline.
pub(super) type Stored<'a> = (Known, &'a [u8], [&'a [u32]; 2]);

pub(super) fn encode<'a>(files: impl Iterator<Item = (Known, &'a OwnedOutline)>) -> Vec<u8> {
    let (mut header, mut bytes) = (Header::default(), Vec::new());
    for (known, outline) in files {
        bytes.extend(&outline.bytes);
        header
            .definitions
            .iter_mut()
            .zip(&outline.definitions)
            .for_each(|(all, own)| all.extend(own));
        let definitions = outline.definitions.each_ref().map(|bounds| bounds.len() as u32);
        header.rows.push(match known {
            Known::Code { language, lines, tokens } => {
                Row::Code { language: language.index, lines, tokens, definitions }
            }
            Known::Skipped(reason) => {
                FLAWS.iter().position(|&flaw| flaw == reason).map_or(Row::Nothing, Row::Skipped)
            }
            Known::Nothing => Row::Nothing,
        });
    }
    let header = bitcode::encode(&header);
    [&(header.len() as u64).to_le_bytes()[..], &header, &bytes].concat()
}

/// `None` if the parts do not fit together. `header` is room for what has to be unpacked.
pub(super) fn decode<'a>(page: &'a [u8], header: &'a mut Header) -> Option<Vec<Stored<'a>>> {
    let (length, rest) = page.split_first_chunk()?;
    let (packed, mut bytes) =
        rest.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
    *header = bitcode::decode(packed).ok()?;
    let [mut starts, mut ends] = header.definitions.each_ref().map(Vec::as_slice);
    let file = |row: &Row| {
        Some(match *row {
            Row::Code { language, lines, tokens, definitions: [opened, closed] } => (
                Known::Code { language: Language::numbered(language)?, lines, tokens },
                bytes.split_off(..tokens as usize)?,
                [starts.split_off(..opened as usize)?, ends.split_off(..closed as usize)?],
            ),
            Row::Skipped(flaw) => (Known::Skipped(*FLAWS.get(flaw)?), &[][..], [&[][..]; 2]),
            Row::Nothing => (Known::Nothing, &[][..], [&[][..]; 2]),
        })
    };
    header.rows.iter().map(file).collect()
}
