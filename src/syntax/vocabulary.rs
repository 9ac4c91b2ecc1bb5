//! A language's keywords and operators, ready to be looked up.

use rustc_hash::FxHashSet;

use super::grammar::Lexicon;

pub(super) struct Vocabulary {
    keywords: FxHashSet<Box<str>>,
    /// Operators of several characters by their first byte, longest first.
    pub operators: Vec<Vec<Box<[u8]>>>,
    in_word: [bool; 256],
}

impl Vocabulary {
    pub fn new(lexicon: &Lexicon) -> Self {
        let mut operators: Vec<Vec<Box<[u8]>>> = vec![Vec::new(); 256];
        for operator in lexicon.operators.split_whitespace().map(str::as_bytes) {
            operators[usize::from(operator[0])].push(operator.into());
        }
        operators.iter_mut().for_each(|same| same.sort_by_key(|o| std::cmp::Reverse(o.len())));
        let in_word = std::array::from_fn(|byte| {
            let character = char::from(byte as u8);
            !character.is_ascii()
                || character.is_ascii_alphanumeric()
                || character == '_'
                || lexicon.word_characters.contains(character)
        });
        let keywords = lexicon.keywords.split_whitespace().map(Box::from).collect();
        Vocabulary { keywords, operators, in_word }
    }

    #[inline]
    pub fn in_word(&self, byte: u8) -> bool {
        self.in_word[usize::from(byte)]
    }

    /// The length of the longest operator that starts an ASCII text.
    pub fn operator_length(&self, text: &str) -> usize {
        let operators = &self.operators[usize::from(text.as_bytes()[0])];
        operators
            .iter()
            .find(|operator| text.as_bytes().starts_with(operator))
            .map_or(1, |operator| operator.len())
    }

    pub fn is_keyword(&self, word: &str) -> bool {
        self.keywords.contains(word)
    }
}
