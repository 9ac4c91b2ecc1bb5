//! What every command needs of the process around it.

use std::io::Write;
use std::path::PathBuf;

use crate::report::log_safe;
use crate::source::real_path;

/// The one place that asks. If the folder is gone, this is empty and only absolute paths work.
pub(crate) fn current_folder() -> PathBuf {
    real_path(".").unwrap_or_default()
}

/// Writes a line to standard error, where a failure has nowhere to be told.
pub(super) fn tell(label: &str, message: &str) {
    writeln!(std::io::stderr(), "clonefind: {label}: {}", log_safe(message)).ok();
}
