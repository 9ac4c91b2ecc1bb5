//! What reading a file gave, and its form in the cache.

use std::sync::Arc;

use crate::matching::{Class, Symbol};
use crate::source::SkipReason;
use crate::syntax::{About, Language, Marks, Places, Spellings, Tokens};

/// Everything that follows from a file's bytes and extension.
#[derive(Clone)]
pub(super) struct Record {
    pub size: u64,
    pub language: &'static Language,
    /// Binary, generated, minified or mostly text.
    pub flaw: Option<SkipReason>,
    /// Absent if the flaw made parsing needless.
    pub tokens: Option<Arc<Tokens>>,
}

const FLAWS: [Option<SkipReason>; 5] = [
    None,
    Some(SkipReason::Binary),
    Some(SkipReason::Generated),
    Some(SkipReason::Minified),
    Some(SkipReason::MostlyText),
];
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
    respelt: Vec<(u32, u32)>,
    about: About,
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
            language: Language::numbered(language)?,
            flaw: *FLAWS.get(flaw)?,
            tokens: match tokens {
                Some(tokens) => Some(Arc::new(tokens.restore()?)),
                None => None,
            },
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
            respelt: tokens.respelt.clone(),
            about: tokens.about.clone(),
        }
    }

    /// `None` if the parts do not fit together.
    fn restore(self) -> Option<Tokens> {
        let StoredTokens { text, ends, classes, ids, marks, places, respelt, about } = self;
        let classes: Vec<Class> =
            classes.into_iter().map(|class| CLASSES[usize::from(class & 3)]).collect();
        let is_known = |id: u32| (id as usize) < classes.len();
        let is_sound = ends.len() == classes.len()
            && ends.is_sorted()
            && ends.iter().all(|&end| text.is_char_boundary(end as usize))
            && ids.iter().max().is_none_or(|&id| is_known(id))
            && marks.len() == ids.len()
            && respelt.iter().all(|&(_, id)| is_known(id))
            && places.has_room_for(ids.len());
        is_sound.then(|| Tokens {
            symbols: ids.into_iter().map(|id| Symbol::new(classes[id as usize], id)).collect(),
            marks: marks.into_iter().map(Marks::from_bits_retain).collect(),
            respelt,
            spellings: Spellings { text, ends, classes },
            places: Arc::new(places),
            about,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::tests::{mutated, rounds, tokens_of};

    fn record(source: &str) -> Record {
        let language = &Language::all()[0];
        Record {
            size: 7,
            language,
            flaw: Some(SkipReason::Minified),
            tokens: Some(tokens_of(source, language).into()),
        }
    }

    #[test]
    fn tokens_come_back_as_they_were_with_few_or_many_names() {
        for names in [0, 10, 70_000] {
            let record = record(
                &(0..names)
                    .map(|number| format!("n{number}; // clonefind: ok\n"))
                    .collect::<String>(),
            );
            let decoded = Record::decode(&record.encode()).unwrap();
            assert_eq!((decoded.size, decoded.flaw), (record.size, record.flaw));
            assert!(decoded.tokens == record.tokens);
        }
    }

    /// The cache's checksum comes first, so this is the second line of defence.
    #[test]
    fn fuzzed_bytes_give_no_record_or_one_that_can_be_read() {
        let (bytes, mut rng) = (
            record(include_str!("../../fixtures/shop/cart.c")).encode(),
            fastrand::Rng::with_seed(1),
        );
        let (mut accepted, rounds) = (0, rounds(5000));
        for _ in 0..rounds {
            let mut damaged = if rng.bool() { mutated(&bytes, &mut rng) } else { bytes.clone() };
            rng.choice(&mut damaged).into_iter().for_each(|byte| *byte = !*byte);
            let Some(tokens) = Record::decode(&damaged).and_then(|record| record.tokens) else {
                continue;
            };
            for (index, symbol) in tokens.symbols.iter().enumerate() {
                std::hint::black_box((tokens.spellings.get(symbol.id()), tokens.places.of(index)));
            }
            accepted += 1;
        }
        assert!(0 < accepted && accepted < rounds);
    }
}
