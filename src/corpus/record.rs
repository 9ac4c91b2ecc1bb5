//! What reading a file gave, and its form in the cache.

use std::sync::Arc;

use crate::matching::{Class, Symbol};
use crate::source::SkipReason;
use crate::syntax::{Language, Marks, Places, Spellings, Tokens};

/// Everything that follows from a file's bytes and extension.
#[derive(Clone)]
pub(super) struct Record {
    pub size: u64,
    pub language: &'static Language,
    /// Binary, generated or minified.
    pub flaw: Option<SkipReason>,
    /// Absent if the flaw made parsing needless.
    pub tokens: Option<Arc<Tokens>>,
}

const FLAWS: [Option<SkipReason>; 4] =
    [None, Some(SkipReason::Binary), Some(SkipReason::Generated), Some(SkipReason::Minified)];
const CLASSES: [Class; 4] = [Class::Static, Class::Name, Class::Number, Class::String];

/// A record in plain integers, which bitcode packs as narrowly as their values allow.
#[derive(bitcode::Encode, bitcode::Decode)]
struct Stored {
    size: u64,
    language: usize,
    flaw: usize,
    tokens: Option<StoredTokens>,
}

#[derive(bitcode::Encode, bitcode::Decode)]
struct StoredTokens {
    text: String,
    ends: Vec<u32>,
    classes: Vec<u8>,
    ids: Vec<u32>,
    marks: Vec<u8>,
    places: Places,
    lines: u32,
    silenced_lines: Vec<u32>,
}

impl Record {
    /// No other build ever reads these bytes.
    pub fn encode(&self) -> Vec<u8> {
        bitcode::encode(&Stored {
            size: self.size,
            language: self.language.index,
            flaw: FLAWS.iter().position(|flaw| *flaw == self.flaw).unwrap_or(0),
            tokens: self.tokens.as_deref().map(StoredTokens::of),
        })
    }

    pub fn decode(bytes: &[u8]) -> Option<Record> {
        let Stored { size, language, flaw, tokens } = bitcode::decode(bytes).ok()?;
        Some(Record {
            size,
            language: Language::all().get(language)?,
            flaw: *FLAWS.get(flaw)?,
            tokens: tokens.map(|tokens| Arc::new(tokens.restore())),
        })
    }
}

impl StoredTokens {
    fn of(tokens: &Tokens) -> StoredTokens {
        let Spellings { text, ends, classes } = &tokens.spellings;
        StoredTokens {
            text: text.clone(),
            ends: ends.clone(),
            classes: classes.iter().map(|&class| class as u8).collect(),
            ids: tokens.symbols.iter().map(|symbol| symbol.id()).collect(),
            marks: tokens.marks.iter().map(Marks::bits).collect(),
            places: Places::clone(&tokens.places),
            lines: tokens.lines,
            silenced_lines: tokens.silenced_lines.clone(),
        }
    }

    fn restore(self) -> Tokens {
        let StoredTokens { text, ends, classes, ids, marks, places, lines, silenced_lines } = self;
        let classes: Vec<Class> =
            classes.into_iter().map(|class| CLASSES[usize::from(class & 3)]).collect();
        let by_id: Vec<Symbol> =
            classes.iter().zip(0..).map(|(&class, id)| Symbol::new(class, id)).collect();
        let symbol = |id: u32| by_id.get(id as usize).copied().unwrap_or(Symbol::HOLE);
        Tokens {
            symbols: ids.into_iter().map(symbol).collect(),
            marks: marks.into_iter().map(Marks::from_bits_retain).collect(),
            spellings: Spellings { text, ends, classes },
            places: Arc::new(places),
            lines,
            silenced_lines,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Text;
    use crate::syntax::tokenize;

    #[test]
    fn tokens_come_back_as_they_were_with_few_or_many_names() {
        let language = &Language::all()[0];
        for names in [0, 10, 70_000] {
            let source: String =
                (0..names).map(|number| format!("n{number}; // clonefind: ok\n")).collect();
            let tokens = tokenize(&Text::decode(source.into_bytes()).unwrap(), language).unwrap();
            let record = Record {
                size: 7,
                language,
                flaw: Some(SkipReason::Minified),
                tokens: Some(tokens.into()),
            };
            let decoded = Record::decode(&record.encode()).unwrap();
            assert_eq!((decoded.size, decoded.flaw), (record.size, record.flaw));
            assert!(decoded.tokens == record.tokens);
        }
    }
}
