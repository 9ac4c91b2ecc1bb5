//! Runs the built program as a user would.

mod samples;
mod sandbox;
