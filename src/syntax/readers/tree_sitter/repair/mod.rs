//! Rewrites valid code that a grammar would misread, for the parser alone.
//!
//! A repair keeps the length of the text, and tokens are always read from the true one.

mod directives;
mod heredocs;

use std::borrow::Cow;
use std::ops::Range;

use crate::syntax::language::Repairs;

#[derive(Clone)]
pub(super) struct Repaired<'a> {
    bytes: Cow<'a, [u8]>,
    /// The stretches that are now blank and may hold comments or strings, in order.
    pub hidden: Vec<Range<usize>>,
}

impl<'a> Repaired<'a> {
    pub fn untouched(code: &'a str) -> Self {
        Repaired { bytes: code.as_bytes().into(), hidden: Vec::new() }
    }

    pub fn of(code: &'a str, repairs: &Repairs) -> Self {
        let mut repaired = Repaired::untouched(code);
        if let Some(words) = &repairs.directives {
            directives::repair(code.as_bytes(), words, &mut repaired);
        }
        if let Some(words) = &repairs.heredocs_unless_after {
            heredocs::repair(code, words, &mut repaired);
        }
        if let Some([from, to]) = repairs.substitute {
            memchr::memchr_iter(from as u8, code.as_bytes())
                .for_each(|at| repaired.put(at, to as u8));
        }
        repaired
    }

    /// `None` if no pattern matches.
    pub fn after_errors(&self, repairs: &Repairs) -> Option<Self> {
        let (mut repaired, text) = (None, self.text());
        for pattern in &repairs.after_errors {
            for found in pattern.regex().captures_iter(text) {
                for group in found.iter().skip(1).flatten() {
                    repaired.get_or_insert_with(|| self.clone()).blank(group.range());
                }
            }
        }
        repaired
    }

    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.bytes).expect("a repair replaces whole characters with ASCII")
    }

    fn put(&mut self, at: usize, byte: u8) {
        self.bytes.to_mut()[at] = byte;
    }

    fn blank(&mut self, range: Range<usize>) {
        self.bytes.to_mut()[range].fill(b' ');
    }
}
