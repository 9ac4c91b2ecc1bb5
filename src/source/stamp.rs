//! Tells without reading a file that it is as it was.

use std::fs::Metadata;

/// Changes whenever the file does. A program can set a file's date, but not the time at which the
/// system last saw it change.
#[derive(Clone, Copy, Hash, PartialEq, Eq)]
pub(crate) struct Stamp([i64; 7]);

impl Stamp {
    /// `None` if the file changed so lately that another change could get the same time.
    #[cfg(unix)]
    pub(super) fn of(file: &Metadata) -> Option<Stamp> {
        use std::os::unix::fs::MetadataExt;
        const COARSEST_CLOCK_IN_SECONDS: i64 = 2;
        let now = std::time::UNIX_EPOCH.elapsed().ok()?.as_secs() as i64;
        let [device, inode, size] = [file.dev(), file.ino(), file.size()].map(u64::cast_signed);
        (file.ctime().max(file.mtime()) < now - COARSEST_CLOCK_IN_SECONDS).then(|| {
            Stamp([
                device,
                inode,
                size,
                file.ctime(),
                file.ctime_nsec(),
                file.mtime(),
                file.mtime_nsec(),
            ])
        })
    }

    /// Other systems do not tell that time.
    #[cfg(not(unix))]
    pub(super) fn of(_: &Metadata) -> Option<Stamp> {
        None
    }
}
