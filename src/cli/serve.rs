//! `--lsp` and `--mcp`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::ScanFlags;
use super::console::current_folder;
use super::{Verdict, config};
use crate::Error;
use crate::server::{self, Configure, Folder};
use crate::source::{Scope, real_path};

#[cfg(feature = "lsp")]
pub(super) fn editor(paths: &[PathBuf], flags: ScanFlags) -> Result<Verdict, Error> {
    server::lsp::serve(paths, &current_folder(), &configure(flags)?).map(Verdict::pass_if)
}

#[cfg(feature = "mcp")]
pub(super) fn agent(paths: &[PathBuf], flags: ScanFlags) -> Result<Verdict, Error> {
    let path = match paths {
        [] => Path::new("."),
        [path] => path,
        _ => return Err(Error::new("--mcp serves one folder; name the one that holds the others")),
    };
    server::mcp::serve(Folder::open(path, configure(flags)?)?).map(|()| Verdict::Pass)
}

fn configure(mut flags: ScanFlags) -> Result<Configure, Error> {
    flags.input.start_threads()?;
    flags.baseline = flags.baseline.map(|file| current_folder().join(file));
    // It keeps the config from choosing a mode.
    flags.staged = Some(false);
    Ok(Arc::new(move |folder: &Path| {
        let paths = vec![folder.into()];
        let options = config::complete(flags.clone(), &paths)?.scan_options(paths)?;
        options.settings.check()?;
        let root = Scope::of(&[], folder)?.root;
        let is_outside = |file: &&PathBuf| {
            flags.baseline.is_none() && real_path(file).is_ok_and(|whole| !whole.starts_with(&root))
        };
        if let Some(file) = options.baseline.as_ref().filter(is_outside) {
            let problem =
                "a server reads nothing outside its workspace; give this baseline as a flag";
            return Err(Error::at("use", file, problem));
        }
        Ok(options)
    }))
}
