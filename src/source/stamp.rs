//! Tells without reading a file that it is as it was.

use std::fs::Metadata;

/// A program can set a file's date, but not the time at which the system last saw it change.
#[derive(Clone, Copy, Hash)]
pub(crate) struct Stamp {
    facts: [i64; 7],
    /// Whether any further change is certain to give another stamp. One that comes very soon after
    /// the last could get the same time.
    pub is_settled: bool,
}

impl Stamp {
    #[cfg(unix)]
    pub fn of(file: &Metadata) -> Stamp {
        use std::os::unix::fs::MetadataExt;
        const COARSEST_CLOCK_IN_SECONDS: i64 = 2;
        let now = std::time::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64);
        let [device, inode, size] = [file.dev(), file.ino(), file.size()].map(u64::cast_signed);
        Stamp {
            facts: [
                device,
                inode,
                size,
                file.ctime(),
                file.ctime_nsec(),
                file.mtime(),
                file.mtime_nsec(),
            ],
            is_settled: file.ctime().max(file.mtime()) < now - COARSEST_CLOCK_IN_SECONDS,
        }
    }

    /// Other systems do not tell that time.
    #[cfg(not(unix))]
    pub fn of(file: &Metadata) -> Stamp {
        let date =
            file.modified().ok().and_then(|date| date.duration_since(std::time::UNIX_EPOCH).ok());
        Stamp {
            facts: [file.len() as i64, date.unwrap_or_default().as_nanos() as i64, 0, 0, 0, 0, 0],
            is_settled: false,
        }
    }
}
