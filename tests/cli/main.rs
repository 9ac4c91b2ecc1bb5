//! Runs the built program as a user would.

mod format_escaping;
mod format_limits;
mod format_schemas;
mod formats;
mod readers;
mod samples;
mod sandbox;
mod show_code;
