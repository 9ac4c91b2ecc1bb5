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

mod changes;
mod cli;
mod clones;
mod compare;
mod corpus;
mod error;
mod excerpt;
pub mod matching;
mod options;
mod parallel;
mod progress;
pub mod report;
mod scan;
mod search;
mod source;
mod token;

#[doc(hidden)]
pub use cli::run_command_line;
pub use error::Error;
pub use options::{Changes, Literals, Options, Selection, Settings};
pub use scan::scan;
