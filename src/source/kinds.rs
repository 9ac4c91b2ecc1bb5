//! Tells whether a file is source code, and in which language.

use std::collections::BTreeSet;
use std::path::Path;

use itertools::Itertools;

use crate::syntax::{Language, Text};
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
const FIRST_BYTES: usize = 4096;

pub(super) enum Kind {
    Known(&'static Language),
    /// Source in another language, or in one that is off, with what the summary counts it under.
    Unsupported(String),
    Other,
}

/// Which language a file is in, by what the user has mapped, described and chosen.
pub(super) struct Languages<'a> {
    /// These two come before the built-in ones.
    mapped: Vec<(&'a str, &'static Language)>,
    own: Vec<&'static Language>,
    /// None stands for those that are on by default.
    chosen: Vec<&'static Language>,
    wants_all: bool,
}

impl<'a> Languages<'a> {
    pub fn of(selection: &'a Selection) -> Result<Self, Error> {
        let own = selection.grammars.iter().map(|file| Language::from_file(file)).try_collect()?;
        let mapped = selection.extensions.iter().map(|(extension, language)| {
            Ok((extension.trim_start_matches('.'), Language::named(language)?))
        });
        let named = selection.languages.iter().filter(|name| *name != "all");
        Ok(Languages {
            mapped: mapped.collect::<Result<_, Error>>()?,
            own,
            chosen: named.map(|name| Language::named(name)).try_collect()?,
            wants_all: selection.languages.iter().any(|name| name == "all"),
        })
    }

    fn all(&self) -> impl Iterator<Item = &'static Language> {
        self.own.iter().copied().chain(Language::all())
    }

    fn is_on(&self, language: &Language) -> bool {
        match self.chosen.is_empty() {
            _ if self.wants_all => true,
            true => !language.is_optional(),
            false => self.chosen.iter().any(|chosen| chosen.name() == language.name()),
        }
    }

    /// A file that the user did not choose is counted only if its language is off by default, under its extension.
    fn kind_in(&self, language: &'static Language, extension: &str) -> Kind {
        let may_claim = |chosen: &&Language| {
            chosen.language_set() == language.language_set()
                && chosen.has_extension(extension, true)
        };
        match self.is_on(language) || self.chosen.iter().any(may_claim) {
            true => Kind::Known(language),
            false if self.chosen.is_empty() && !extension.is_empty() => {
                Kind::Unsupported(extension.to_ascii_lowercase())
            }
            false => Kind::Other,
        }
    }

    /// `head` gives the first bytes, and is called only if the name does not tell.
    pub fn kind(&self, path: &Path, head: impl FnOnce() -> Vec<u8>) -> Kind {
        self.kind_by_name(path).unwrap_or_else(|| self.kind_by_head(path, &head()))
    }

    pub fn kind_by_name(&self, path: &Path) -> Option<Kind> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let mapped = self.mapped.iter().find(|(mapped, _)| *mapped == extension);
        // To map an extension is to ask for it.
        if let Some(&(_, language)) =
            mapped.filter(|(_, language)| self.chosen.is_empty() || self.is_on(language))
        {
            return Some(Kind::Known(language));
        }
        let is_it =
            |own: &&Language| own.has_extension(&extension, false) || own.has_file_name(&name);
        if self.all().any(|language| language.is_ambiguous(&extension) && self.is_on(language)) {
            return None;
        } else if let Some(language) =
            (mapped.map(|mapped| mapped.1).or(self.own.iter().copied().find(is_it)))
                .or_else(|| Language::for_name(&name))
                .or_else(|| Language::for_extension(&extension))
        {
            return Some(self.kind_in(language, &extension));
        } else if self.all().any(|language| language.is_ambiguous(&extension)) {
            return None;
        }
        let extension = extension.to_ascii_lowercase();
        if SOURCE.split(' ').contains(&&*extension) {
            return Some(Kind::Unsupported(extension));
        }
        (NO_SOURCE.split(' ').contains(&&*extension) || name.ends_with('~')).then_some(Kind::Other)
    }

    /// For a file whose name does not tell.
    pub fn kind_by_head(&self, path: &Path, head: &[u8]) -> Kind {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let candidates =
            Vec::from_iter(self.all().filter(|language| language.is_ambiguous(&extension)));
        let text = (!candidates.is_empty()).then(|| Text::decode(head.into())).flatten();
        let claims = |language: &&&Language| {
            text.as_ref().is_some_and(|text| language.has_signature_in(text.as_str()))
        };
        let claimant =
            candidates.iter().filter(claims).min_by_key(|language| !self.is_on(language));
        let usual = || Language::for_extension(&extension);
        match Language::for_shebang(head).or(claimant.copied()).or_else(usual) {
            Some(language) => self.kind_in(language, &extension),
            _ if SOURCE.split(' ').contains(&&*extension)
                || looks_like_source(&head[..head.len().min(FIRST_BYTES)]) =>
            {
                Kind::Unsupported(extension)
            }
            _ => Kind::Other,
        }
    }
}

/// The names of the languages that a scan reads.
pub(crate) fn languages_read(selection: &Selection) -> Result<BTreeSet<String>, Error> {
    let languages = Languages::of(selection)?;
    let mut read = Vec::from_iter(languages.all().filter(|language| languages.is_on(language)));
    if languages.chosen.is_empty() {
        read.extend(languages.mapped.iter().map(|&(_, language)| language));
    }
    Ok(read.iter().map(|language| language.name().into()).collect())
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

/// The language that a scan would start to read a file in, if it read all.
pub(crate) fn language_of(
    path: &Path,
    bytes: &[u8],
    selection: &Selection,
) -> Result<Option<&'static Language>, Error> {
    Ok(language_finder(selection)?(path, bytes))
}

/// The same for many files, as it reads the user's data files once.
pub(crate) fn language_finder(
    selection: &Selection,
) -> Result<impl Fn(&Path, &[u8]) -> Option<&'static Language>, Error> {
    let languages = Languages { wants_all: true, ..Languages::of(selection)? };
    Ok(move |path: &Path, bytes: &[u8]| match languages.kind(path, || bytes.into()) {
        Kind::Known(language) => Some(language),
        _ => None,
    })
}

/// Such as "3 .nix".
pub(crate) fn files_of(extension: &str, count: usize) -> String {
    match extension {
        "" => format!("{count} without an extension"),
        _ => format!("{count} .{extension}"),
    }
}
