//! Writes to standard output, or replaces a file all at once.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::args::PlainFormat;
use super::overwrite::Output;
use crate::Error;
use crate::report::Answer;
use crate::source::real_path;

pub(super) fn is_terminal(file: Option<&Path>) -> bool {
    file.is_none() && io::stdout().is_terminal()
}

pub(super) fn has_colour(file: Option<&Path>) -> bool {
    is_terminal(file) && anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
}

/// Fails now on what would otherwise fail after a long scan, or would cost the user a file.
pub(super) fn check<'a>(files: impl Iterator<Item = (&'a Path, Output)>) -> Result<(), Error> {
    let mut seen: Vec<PathBuf> = Vec::new();
    for (file, output) in files {
        let folder = real_path(folder_of(file)).map_err(|error| Error::at("write", file, error))?;
        let resolved = folder.join(file.file_name().unwrap_or_default());
        if file.is_dir() {
            return Err(Error::at("write", file, "it is a folder"));
        } else if seen.contains(&resolved) {
            return Err(Error::at("write", file, "two outputs have that name"));
        } else if file != Path::new("-") && file.exists() && !is_stream(file) {
            output.check_replaces_only_its_own(file)?;
        }
        seen.push(resolved);
    }
    Ok(())
}

pub(super) fn write_to(
    file: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let written = match file.filter(|file| *file != Path::new("-")) {
        None => buffered(&mut io::stdout().lock(), write),
        Some(file) if is_stream(file) => {
            File::options().append(true).open(file).and_then(|mut out| buffered(&mut out, write))
        }
        Some(file) => replace(file, write),
    };
    match written {
        // The reader has seen enough, as with `| head`.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.map_err(|error| {
            Error::at("write", file.unwrap_or(Path::new("to standard output")), error)
        }),
    }
}

pub(super) fn write_answer(
    answer: impl Answer,
    format: PlainFormat,
    file: Option<&Path>,
) -> Result<(), Error> {
    write_to(file, |out| match format {
        PlainFormat::Text => answer.write_text(has_colour(file), out),
        PlainFormat::Json => answer.write_json(out),
    })
}

/// Whether a name stands for something that must not be replaced, such as a pipe or `/dev/stdout`.
fn is_stream(file: &Path) -> bool {
    let names_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|name| file.starts_with(name));
    names_descriptor || fs::metadata(file).is_ok_and(|metadata| !metadata.is_file())
}

fn buffered(
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out)?;
    out.flush()
}

fn replace(file: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let file = real_path(file).unwrap_or_else(|_| file.into());
    Ok(draft_of(&file, write)?.persist(file).map(drop)?)
}

/// Writes a file all at once, and fails if there already is one.
pub(super) fn create(
    file: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let created = draft_of(file, write).and_then(|draft| Ok(draft.persist_noclobber(file)?));
    created.map(drop).map_err(|error| Error::at("write", file, error))
}

fn draft_of(
    file: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut draft = builder.prefix(".clonefind-").tempfile_in(folder_of(file))?;
    if let Ok(old) = fs::metadata(file) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    buffered(draft.as_file_mut(), write)?;
    draft.as_file().sync_data()?;
    Ok(draft)
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
