//! The occurrences of each parameter as a doubly linked list.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::matching::Symbol;

/// Distances to the neighbouring occurrences of the same parameter, or [`Link::NONE`].
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub back: u32,
    pub forward: u32,
}

impl Link {
    /// Leads out of any string.
    pub const NONE: u32 = u32::MAX;
}

/// Links for the part of a string that has been asked for.
#[derive(Clone, Default)]
pub(super) struct Links {
    first: usize,
    links: Vec<Link>,
    latest: FxHashMap<Symbol, u32>,
}

impl Links {
    pub fn of(string: &[Symbol]) -> Links {
        let mut links = Links::default();
        links.cover(string, 0..string.len());
        links
    }

    /// Links up `range` of `string`, and says how many positions were new. Ranges must come in
    /// order of their starts.
    pub fn cover(&mut self, string: &[Symbol], range: Range<usize>) -> usize {
        if range.start > self.first + self.links.len() {
            self.first = range.start;
            self.links.clear();
            self.latest.clear();
        }
        let new = string.get(self.first + self.links.len()..range.end).unwrap_or_default();
        for &symbol in new {
            let here = self.links.len() as u32;
            let mut back = Link::NONE;
            if symbol.is_parameter()
                && let Some(previous) = self.latest.insert(symbol, here)
            {
                back = here - previous;
                self.links[previous as usize].forward = back;
            }
            self.links.push(Link { back, forward: Link::NONE });
        }
        new.len()
    }

    /// A covered `range` of `string`.
    pub fn view<'a>(&'a self, string: &'a [Symbol], range: Range<usize>) -> Linked<'a> {
        let links = &self.links[range.start - self.first..range.end - self.first];
        Linked { symbols: &string[range], links }
    }
}

/// A region with its links. Offsets count from its start, and links that leave it lead nowhere.
#[derive(Clone, Copy)]
pub(super) struct Linked<'a> {
    pub symbols: &'a [Symbol],
    links: &'a [Link],
}

impl Linked<'_> {
    pub fn previous(&self, offset: usize) -> Option<usize> {
        offset.checked_sub(self.links[offset].back as usize)
    }

    pub fn next(&self, offset: usize) -> Option<usize> {
        let next = offset.saturating_add(self.links[offset].forward as usize);
        (next < self.links.len()).then_some(next)
    }
}
