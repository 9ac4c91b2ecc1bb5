//! Finds copied code under one consistent renaming, with up to k mismatches.

pub mod matching;
