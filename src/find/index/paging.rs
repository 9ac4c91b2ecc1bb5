//! Cuts a list of files into pages, and names each page by what it holds.

use std::hash::Hash;
use std::ops::Range;

use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::corpus::Loader;
use crate::source::{Entry, Origin};

/// One path in so many ends a page. Where a page ends thus does not depend on the files before it.
const FILES_PER_PAGE: u64 = 32;

/// The entries of a page, of which it holds those that have an identity.
pub(super) struct Page {
    pub key: String,
    pub members: Vec<usize>,
}

pub(super) fn ranges(entries: &[Entry]) -> Vec<Range<usize>> {
    let ends_page = |entry: &Entry| xxh3_64(entry.path.as_bytes()).is_multiple_of(FILES_PER_PAGE);
    let next = |end: &mut usize, entries: &[Entry]| {
        *end += entries.len();
        Some(*end - entries.len()..*end)
    };
    entries.split_inclusive(ends_page).scan(0, next).collect()
}

impl Page {
    pub fn of(loader: &Loader, entries: &[Entry], range: Range<usize>) -> Page {
        let (mut hasher, mut members) = (Xxh3::new(), Vec::new());
        for (number, entry) in range.clone().zip(&entries[range]) {
            match (&entry.origin, entry.stamp) {
                (Origin::Blob(id), _) => id.hash(&mut hasher),
                (Origin::Disk(_), Some(stamp)) if stamp.is_settled => stamp.hash(&mut hasher),
                _ => continue,
            }
            (&entry.path, entry.language.index, entry.may_be_generated).hash(&mut hasher);
            members.push(number);
        }
        Page { key: format!("{:x} {}", hasher.digest128(), loader.cache_key()), members }
    }
}
