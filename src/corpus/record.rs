//! What reading a file gave, and its form in the cache.

use std::sync::Arc;

use crate::matching::{Class, Symbol};
use crate::report::SkipReason;
use crate::token::{Language, Marks, Places, Spellings, Tokens};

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

impl Record {
    /// A series of byte strings, each after its length. No other build ever reads it.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut put = |section: &[u8]| {
            bytes.extend((section.len() as u64).to_le_bytes());
            bytes.extend(section);
        };
        let words = |words: &[u32]| -> Vec<u8> {
            words.iter().flat_map(|word| word.to_le_bytes()).collect()
        };
        let flaw = FLAWS.iter().position(|flaw| *flaw == self.flaw).unwrap_or(0);
        let lines = self.tokens.as_ref().map_or(0, |tokens| tokens.lines);
        put(&words(&[self.size as u32, self.language.index as u32, flaw as u32, lines]));
        if let Some(tokens) = &self.tokens {
            let Spellings { text, ends, classes } = &tokens.spellings;
            put(text.as_bytes());
            put(&words(ends));
            put(&classes.iter().map(|&class| class as u8).collect::<Vec<_>>());
            let ids = tokens.symbols.iter().map(|symbol| symbol.id());
            put(&match has_short_ids(classes) {
                true => ids.flat_map(|id| (id as u16).to_le_bytes()).collect::<Vec<_>>(),
                false => ids.flat_map(u32::to_le_bytes).collect(),
            });
            put(&tokens.marks.iter().map(|marks| marks.0).collect::<Vec<_>>());
            put(&tokens.places.records);
            put(&words(&tokens.places.checkpoints));
            put(&words(&tokens.silenced_lines));
        }
        bytes
    }

    pub fn decode(mut bytes: &[u8]) -> Option<Record> {
        let mut take = || {
            let length = u64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?);
            bytes.split_off(..usize::try_from(length).ok()?)
        };
        let words = |bytes: &[u8]| -> Vec<u32> {
            bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect()
        };
        let [size, language, flaw, lines] = words(take()?).try_into().ok()?;
        let (language, flaw) =
            (Language::all().get(language as usize)?, *FLAWS.get(flaw as usize)?);
        let record = Record { size: size.into(), language, flaw, tokens: None };
        let Some(text) = take() else { return Some(record) };

        let (text, ends) = (String::from_utf8(text.into()).ok()?, words(take()?));
        let classes: Vec<Class> =
            take()?.iter().map(|&class| CLASSES[usize::from(class & 3)]).collect();
        let by_id: Vec<Symbol> =
            classes.iter().zip(0..).map(|(&class, id)| Symbol::new(class, id)).collect();
        let symbol = |id: usize| by_id.get(id).copied().unwrap_or(Symbol::HOLE);
        let symbols = match has_short_ids(&classes) {
            true => take()?
                .as_chunks()
                .0
                .iter()
                .map(|&id| symbol(u16::from_le_bytes(id).into()))
                .collect(),
            false => words(take()?).into_iter().map(|id| symbol(id as usize)).collect(),
        };
        let marks = take()?.iter().map(|&marks| Marks(marks)).collect();
        let places = Arc::new(Places { records: take()?.into(), checkpoints: words(take()?) });
        let spellings = Spellings { text, ends, classes };
        let tokens =
            Tokens { symbols, marks, spellings, places, lines, silenced_lines: words(take()?) };
        Some(Record { tokens: Some(Arc::new(tokens)), ..record })
    }
}

fn has_short_ids(classes: &[Class]) -> bool {
    classes.len() <= usize::from(u16::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Text;
    use crate::token::tokenize;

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
