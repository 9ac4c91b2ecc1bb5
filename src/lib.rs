//! Finds copied code under one consistent renaming, with up to k mismatches.
//!
//! [`scan`] does the whole job and returns a [`report::Report`]. The algorithms are in
//! [`matching`], over strings of integers.
//!
//! ```
//! let mut options = clonefind::Options::default();
//! options.selection.paths = vec!["fixtures".into()];
//! let report = clonefind::scan(&options)?;
//! for group in report.groups() {
//!     println!("{} has {} copies", group.reference.path, group.copies.len());
//! }
//! # assert!(report.summary.groups > 0);
//! # Ok::<(), clonefind::Error>(())
//! ```

// The layers below the servers have parts that only a server uses.
#![cfg_attr(not(all(feature = "lsp", feature = "mcp")), allow(dead_code, unused_imports))]

mod align;
mod cli;
mod corpus;
mod error;
mod find;
mod gate;
mod jobs;
pub mod matching;
mod options;
mod parallel;
mod port;
mod progress;
pub mod report;
#[cfg(any(feature = "lsp", feature = "mcp"))]
mod server;
mod source;
mod syntax;

use std::sync::atomic::AtomicBool;

#[doc(hidden)]
pub use cli::run_command_line;
pub use corpus::isolate_parsers;
pub use error::Error;
pub use options::{Changes, Literals, Options, Selection, Settings};

use report::Report;

/// Scans on rayon's current thread pool. A file that cannot be read is listed in the report, and
/// is no error.
pub fn scan(options: &Options) -> Result<Report, Error> {
    scan_until(options, &AtomicBool::new(false))
}

/// Like [`scan`], but ends with an error once `cancelled` is set. Each thread first finishes the
/// file that it is on.
pub fn scan_until(options: &Options, cancelled: &AtomicBool) -> Result<Report, Error> {
    let (folder, progress) = (&cli::current_folder(), &progress::Silent(cancelled));
    jobs::Job::of(options).run(corpus::Workspace { options, folder, progress }).map(Report::of)
}
