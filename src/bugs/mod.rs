//! Finds the mistakes that copying leaves behind.

pub(crate) mod mirrors;
mod scorer;
pub(crate) mod suspects;
pub(crate) mod twins;
pub(crate) mod upstream;
