//! Finds the mistakes that copying leaves behind.

mod scorer;
pub(crate) mod suspects;
pub(crate) mod twins;
