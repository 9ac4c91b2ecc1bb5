//! Runs the built program as a user would.

mod baseline;
mod cache;
mod changes;
mod config;
mod files;
mod format_escaping;
mod format_limits;
mod format_schemas;
mod formats;
mod gaps;
mod git_rules;
mod git_states;
mod hook;
mod init;
mod languages;
mod layers;
mod library;
mod readers;
mod released;
mod samples;
mod sandbox;
mod scan;
mod search;
mod show_code;
mod suspects;
mod text_input;
