//! A list of strings in one allocation.

use crate::matching::Class;

/// The text and class behind each symbol id.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Spellings {
    pub text: String,
    pub ends: Vec<u32>,
    pub classes: Vec<Class>,
}

impl Spellings {
    pub fn with_capacity(count: usize) -> Spellings {
        let text = String::with_capacity(8 * count);
        Spellings { text, ends: Vec::with_capacity(count), classes: Vec::with_capacity(count) }
    }

    /// Adds a spelling and returns its id.
    pub fn push(&mut self, class: Class, text: &str) -> u32 {
        self.text.push_str(text);
        self.ends.push(self.text.len() as u32);
        self.classes.push(class);
        self.ends.len() as u32 - 1
    }

    #[inline]
    pub fn get(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.text[start as usize..self.ends[id as usize] as usize]
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Class, &str)> {
        self.classes.iter().zip(0..).map(|(&class, id)| (class, self.get(id)))
    }

    pub fn shrink_to_fit(&mut self) {
        self.text.shrink_to_fit();
        self.ends.shrink_to_fit();
        self.classes.shrink_to_fit();
    }
}
