//! Runs the built program as a user would.

mod languages;
mod samples;
mod sandbox;
