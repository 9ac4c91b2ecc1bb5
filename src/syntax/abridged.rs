//! The text that a parser is given, and where its bytes stand in the whole.

use std::ops::Range;

use super::node::Node;

/// What the parser is given.
pub(super) struct Abridged<'a> {
    pub whole: &'a [u8],
    pub bytes: Vec<u8>,
    /// Where each byte, and the end, stands in the whole text. Empty if nothing is left out.
    pub origins: Vec<u32>,
}

impl<'a> Abridged<'a> {
    pub fn whole(text: &'a str) -> Self {
        Abridged { whole: text.as_bytes(), bytes: text.into(), origins: Vec::new() }
    }

    /// The place in the whole text. As a node's end, it takes in what was left out right after it.
    #[inline]
    pub fn origin(&self, offset: usize) -> usize {
        self.origins.get(offset).map_or(offset, |&origin| origin as usize)
    }

    /// All that a node stands for.
    #[inline]
    pub fn bytes_of(&self, node: impl Node) -> Range<usize> {
        let bytes = node.bytes();
        self.origin(bytes.start)..self.origin(bytes.end)
    }

    pub fn text_of(&self, node: impl Node) -> &'a [u8] {
        self.whole.get(self.bytes_of(node)).unwrap_or_default()
    }

    /// A name without the members that were left out after it.
    #[inline]
    pub fn bytes_of_name(&self, node: impl Node) -> Range<usize> {
        let bytes = node.bytes();
        let start = self.origin(bytes.start);
        start..if bytes.is_empty() { start } else { self.origin(bytes.end - 1) + 1 }
    }
}
