//! A temporary folder that stands in for the user's cache, as no server could do without one.

use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A scan that is still running may write to the folder while it is being removed.
const TRIES_TO_REMOVE: usize = 100;

static FOLDER: Mutex<Option<PathBuf>> = Mutex::new(None);

fn lock() -> MutexGuard<'static, Option<PathBuf>> {
    FOLDER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One for the whole process, made when it is first needed.
pub(super) fn folder() -> io::Result<PathBuf> {
    let mut folder = lock();
    if let Some(path) = &*folder {
        return Ok(path.clone());
    }
    #[cfg(unix)]
    remove_on_signal()?;
    Ok(folder.insert(tempfile::Builder::new().prefix("clonefind-").tempdir()?.keep()).clone())
}

pub(super) fn remove() {
    if let Some(path) = &*lock() {
        (0..TRIES_TO_REMOVE).any(|_| std::fs::remove_dir_all(path).is_ok() || !path.exists());
    }
}

/// Editors and agents often end a server with a signal, which runs no destructor.
#[cfg(unix)]
fn remove_on_signal() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGTERM])?;
    let wait = move || {
        for signal in &mut signals {
            remove();
            signal_hook::low_level::emulate_default_handler(signal).ok();
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop)
}
