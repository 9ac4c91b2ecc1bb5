//! Tells whether a file is source code, and in which language.

use std::path::Path;

use crate::syntax::Language;
use crate::{Error, Selection};

/// Extensions of source code, whether or not this build has its language.
const SOURCE: &str = "\
    ada adb ads asm aspx astro awk bas bash bat c cc cjs clj cljc cljs cmake cmd cob coffee cpp cr cs cshtml \
    cts cu cxx d dart ejs el elm erb erl ex exs f f03 f90 f95 fish fs fsx gd glsl go gradle groovy h hh \
    hlsl hpp hrl hs hx ipynb java jl js jsp jsx kt kts lisp lua m mjs ml mli mm mts nim nix pas php pl \
    pm proto ps1 py pyx r razor rb rkt rmd rs s scala scm sh sol sql sv svelte swift tcl tf ts tsx v vala vb \
    vhd vim vue zig zsh";

/// Files with these are never opened.
const NO_SOURCE: &str = "\
    7z a adoc avif bak bin bmp bz2 cfg class conf crt css csv dat db diff dll doc docx dts dtsi dylib eot exe \
    gif golden gz htm html ico ini jar jpeg jpg json jsonl key less lock log map md mdx mo mov mp3 mp4 npy o ogg orig \
    otf out parquet patch pdf pem pkl png po properties pyc rej rst sample scss snap so stderr stdout svg \
    swp tar tex tgz tif tiff toml tsv ttf txt wasm wav webm webp whl woff woff2 xls xlsx xml xz yaml yml zip zst";

/// A text looks like source if this many of its first lines do, and a third of them.
const LINES_OF_CODE: usize = 4;

pub(super) enum Kind {
    Known(&'static Language),
    /// Source in another language, with what the summary counts it under.
    Unsupported(String),
    Other,
}

/// The extensions that the user maps to a language, which come before the built-in ones.
pub(super) struct Extensions<'a>(Vec<(&'a str, &'static Language)>);

impl<'a> Extensions<'a> {
    pub fn of(selection: &'a Selection) -> Result<Self, Error> {
        let mapped = selection.extensions.iter().map(|(extension, language)| {
            Ok((extension.trim_start_matches('.'), Language::named(language)?))
        });
        mapped.collect::<Result<_, _>>().map(Extensions)
    }

    pub fn kind(&self, path: &Path, head: impl FnOnce() -> Vec<u8>) -> Kind {
        self.kind_by_name(path).unwrap_or_else(|| kind_by_head(path, &head()))
    }

    pub fn kind_by_name(&self, path: &Path) -> Option<Kind> {
        let (name, extension) =
            (path.file_name().unwrap_or_default(), path.extension().unwrap_or_default());
        let (name, extension) = (name.to_string_lossy(), extension.to_string_lossy());
        let mapped =
            self.0.iter().find(|(mapped, _)| *mapped == extension).map(|&(_, language)| language);
        if let Some(language) = mapped
            .or_else(|| Language::for_extension(&extension))
            .or_else(|| Language::for_name(&name))
        {
            return Some(Kind::Known(language));
        }
        let extension = extension.to_ascii_lowercase();
        let is_in = |list: &str| list.split(' ').any(|known| known == extension);
        if is_in(SOURCE) {
            return Some(Kind::Unsupported(extension));
        }
        (is_in(NO_SOURCE) || name.ends_with('~')).then_some(Kind::Other)
    }
}

/// For a file whose name does not tell.
pub(super) fn kind_by_head(path: &Path, head: &[u8]) -> Kind {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    match Language::for_shebang(head) {
        Some(language) => Kind::Known(language),
        None if looks_like_source(head) => Kind::Unsupported(extension.to_ascii_lowercase()),
        None => Kind::Other,
    }
}

fn looks_like_source(head: &[u8]) -> bool {
    let lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let lines: Vec<&[u8]> =
        lines.filter(|line| line.first().is_some_and(|first| !b"#/*-%".contains(first))).collect();
    let is_code = |line: &&&[u8]| {
        matches!(line.last(), Some(b';' | b'{' | b'}'))
            || **line == b"end"
            || (line.ends_with(b")")
                && line.windows(2).any(|two| two[0].is_ascii_alphanumeric() && two[1] == b'('))
    };
    let code = lines.iter().filter(is_code).count();
    let is_data =
        ["{\"", "[\n{", "<?xml", "<!"].iter().any(|start| head.starts_with(start.as_bytes()));
    !head.contains(&0)
        && !is_data
        && (head.starts_with(b"#!/") || (code >= LINES_OF_CODE && 3 * code >= lines.len()))
}

/// The language that a scan would start to read a file in.
pub(crate) fn language_of(
    path: &Path,
    bytes: &[u8],
    selection: &Selection,
) -> Result<Option<&'static Language>, Error> {
    Ok(match Extensions::of(selection)?.kind(path, || bytes.into()) {
        Kind::Known(language) => Some(language),
        _ => None,
    })
}

/// Such as "3 .lua".
pub(crate) fn files_of(extension: &str, count: usize) -> String {
    match extension {
        "" => format!("{count} without an extension"),
        _ => format!("{count} .{extension}"),
    }
}
