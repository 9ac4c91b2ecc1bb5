//! Runs the built program as a user would.

mod baseline;
mod cache;
mod changes;
mod config;
mod files;
mod gaps;
mod languages;
mod samples;
mod sandbox;
mod scan;
mod suspects;
mod text_input;
