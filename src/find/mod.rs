//! Finds things in a corpus, and puts them in order.

pub(crate) mod clones;
pub(crate) mod helper;
pub(crate) mod index;
pub(crate) mod rank;
pub(crate) mod similar;
pub(crate) mod suspects;
