//! The baseline file: the duplication that a project has accepted. docs/reference/gate.md gives the format.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};
use itertools::Itertools;

use super::diff::Stretch;
use super::inventory::Inventory;
use crate::corpus::{FileId, Scanned, Span, Workspace};
use crate::find::clones::CloneGroup;
use crate::source::Git;
use crate::syntax::Text;
use crate::{Changes, Error, Literals, Settings};

const MAGIC: &str = "clonefind baseline ";
pub(super) const VERSION: u32 = 3;
const LAST_LINE: &str = "end";
const DECLINED: &str = "declined";
const DIGITS: usize = 8;

pub(crate) struct Baseline {
    /// Only `migration.rs` knows what is different in the earlier ones.
    pub(super) version: u32,
    /// Only the release a3bcb90 wrote such a line.
    pub(super) names_release: bool,
    pub stretches: Vec<Stretch>,
    /// Each suspect's path and key.
    pub suspects: Vec<(String, u64)>,
    /// The commits of an upstream that the team does not want.
    pub declined: Vec<String>,
    /// The names of those that its scan read. Without any, it read those with parsers.
    pub languages: BTreeSet<String>,
    /// All code that was scanned then, duplicated or not.
    pub inventory: Inventory,
}

/// The code that groups cover, in stretches that do not depend on how it was grouped.
pub(crate) fn duplicated_spans(groups: &[CloneGroup]) -> Vec<Span> {
    Span::union(groups.iter().flat_map(CloneGroup::members).map(|member| member.matched).collect())
}

/// A baseline's `text` with the commits that an `earlier` one declines, and `more`, each with its subject.
pub(crate) fn with_declined<'a>(
    text: &str,
    earlier: &str,
    more: impl Iterator<Item = (&'a str, &'a str)>,
) -> String {
    let is_declined = |line: &&str| line.rsplit(' ').nth(1) == Some(DECLINED);
    let mut declined = Vec::from_iter(earlier.lines().filter(is_declined).map(String::from));
    for (id, subject) in more.filter(|(id, _)| !earlier.contains(id)) {
        declined.push(format!("{} {DECLINED} {id}", serde_json::Value::from(subject)));
    }
    let others = text.lines().filter(|line| !is_declined(line) && line.trim_end() != LAST_LINE);
    others
        .chain(declined.iter().map(String::as_str))
        .chain([LAST_LINE])
        .flat_map(|line| [line, "\n"])
        .collect()
}

/// The flags that decide what a clone is.
fn flags(settings: &Settings) -> String {
    let literals = if settings.literals == Literals::Exact { "exact" } else { "rename" };
    let Settings { min_len, k, max_gap, raw, .. } = settings;
    let raw = if *raw { " --raw" } else { "" };
    format!("--min-len {min_len} -k {k} --literals {literals} --max-gap {max_gap}{raw}")
}

impl Baseline {
    pub fn of(scanned: &Scanned, groups: &[CloneGroup], suspects: Vec<(String, u64)>) -> Baseline {
        let (corpus, mut inventory) = (&scanned.corpus, Inventory::default());
        let stretches = duplicated_spans(groups).into_iter().map(|span| Stretch::of(corpus, span));
        for (number, file) in corpus.files.iter().enumerate() {
            if let Some(text) = scanned.source(FileId(number)) {
                inventory.add(file.path.clone(), text.as_str());
            }
        }
        Baseline {
            version: VERSION,
            names_release: false,
            stretches: stretches.collect(),
            suspects,
            declined: Vec::new(),
            languages: scanned.languages.clone(),
            inventory,
        }
    }

    /// The one that the options name.
    pub fn named_in(
        Workspace { options, folder, .. }: Workspace,
        git: &Git,
    ) -> Result<Option<Baseline>, Error> {
        let revision = options.changes.as_ref().and_then(Changes::revision);
        let read = |path: &PathBuf| {
            Baseline::of_file(
                git.read_settings(revision, &folder.join(path)),
                path,
                &options.settings,
            )
        };
        options.baseline.as_ref().map(read).transpose()
    }

    pub(super) fn retain(&mut self, has_path: impl Fn(&str) -> bool) {
        self.stretches.retain(|stretch| has_path(&stretch.path));
        self.suspects.retain(|(path, _)| has_path(path));
    }

    pub fn write(&self, settings: &Settings, out: &mut dyn Write) -> io::Result<()> {
        let line = |kind: &str, path: &str, digits: String| {
            format!("{} {kind} {digits}", serde_json::Value::from(path))
        };
        let stretches = self.stretches.iter().map(|Stretch { path, blocks, .. }| {
            line("clone", path, blocks.iter().map(|block| format!("{block:08x}")).collect())
        });
        let suspects =
            self.suspects.iter().map(|(path, key)| line("suspect", path, format!("{key:016x}")));
        writeln!(out, "{MAGIC}{VERSION}\nsettings {}", flags(settings))?;
        stretches.chain(suspects).sorted().try_for_each(|line| writeln!(out, "{line}"))?;
        writeln!(out, "languages {}", self.languages.iter().join(" "))?;
        for (path, hashes) in &self.inventory.0 {
            writeln!(out, "{}", line("lines", path, BASE64_STANDARD_NO_PAD.encode(hashes)))?;
        }
        writeln!(out, "{LAST_LINE}")
    }

    pub fn of_file(
        bytes: io::Result<Vec<u8>>,
        path: &Path,
        settings: &Settings,
    ) -> Result<Baseline, Error> {
        let rewrite = format!("write it with --write-baseline {}", path.display());
        let bytes = bytes
            .map_err(|error| Error::at("read the baseline", path, format!("{error}; {rewrite}")))?;
        let text = Text::decode(bytes);
        let parsed = Baseline::parse(text.as_ref().map_or("", Text::as_str), settings, &rewrite);
        parsed.map_err(|problem| Error::at("use the baseline", path, problem))
    }

    /// The paths of all entries that can be made out, even in a damaged file.
    pub(super) fn paths_in(text: &str) -> BTreeSet<String> {
        let path = |line: &str| match line.trim_end().rsplitn(3, ' ').collect_tuple()? {
            (_, DECLINED, _) => None,
            (_, _, path) => serde_json::from_str(path).ok(),
        };
        text.lines().filter_map(path).collect()
    }

    pub(super) fn parse(
        text: &str,
        settings: &Settings,
        rewrite: &str,
    ) -> Result<Baseline, String> {
        let damaged = |what: &str| format!("it is damaged: {what}; restore it, or {rewrite}");
        if let Some(line) = text.lines().position(|line| line.starts_with("<<<<<<<")) {
            return Err(format!(
                "line {} starts a merge conflict; once the code is merged, {rewrite}",
                line + 1
            ));
        }
        let mut lines =
            text.lines().map(str::trim_end).zip(1..).filter(|(line, _)| !line.is_empty());
        let mut after = |prefix: &str| lines.next().and_then(|(line, _)| line.strip_prefix(prefix));
        let version = match after(MAGIC).and_then(|version| version.parse::<u32>().ok()) {
            Some(known @ 1..=VERSION) => known,
            Some(newer) if newer > VERSION => {
                return Err(format!(
                    "it has version {newer}, newer than the {VERSION} that this clonefind reads; upgrade clonefind"
                ));
            }
            _ => return Err(damaged(&format!("it does not start with `{MAGIC}{VERSION}`"))),
        };
        let written = after("settings ").ok_or_else(|| damaged("its settings are missing"))?;
        let wanted = flags(settings);
        if written != wanted {
            return Err(format!(
                "its settings are `{written}` and this scan's are `{wanted}`; use the same, or {rewrite}"
            ));
        }
        let mut lines: Vec<(&str, usize)> = lines.collect();
        if lines.pop().map(|(line, _)| line) != Some(LAST_LINE) {
            return Err(damaged(&format!("its last line is not `{LAST_LINE}`")));
        }
        let (names_release, stretches, suspects, declined, languages, inventory) =
            Default::default();
        let mut baseline = Baseline {
            version,
            names_release,
            stretches,
            suspects,
            declined,
            languages,
            inventory,
        };
        for (line, number) in lines {
            baseline.add(line).ok_or_else(|| damaged(&format!("line {number} is not an entry")))?;
        }
        Ok(baseline)
    }

    fn add(&mut self, line: &str) -> Option<()> {
        if line.starts_with("release") {
            self.names_release = true;
            return Some(());
        } else if let Some(names) = line.strip_prefix("languages") {
            self.languages = names.split_whitespace().map(String::from).collect();
            return Some(());
        }
        let mut fields = line.rsplitn(3, ' ');
        let (digits, kind) = (fields.next()?, fields.next()?);
        let path = serde_json::from_str(fields.next()?).ok()?;
        match kind {
            "clone" if digits.len().is_multiple_of(DIGITS) => {
                let block =
                    |start: usize| u32::from_str_radix(digits.get(start..start + DIGITS)?, 16).ok();
                let blocks = (0..digits.len()).step_by(DIGITS).map(block).collect::<Option<_>>()?;
                self.stretches.push(Stretch { path, blocks, tail: None });
            }
            "suspect" if digits.len() == 2 * DIGITS => {
                self.suspects.push((path, u64::from_str_radix(digits, 16).ok()?))
            }
            DECLINED if digits.bytes().all(|digit| digit.is_ascii_hexdigit()) => {
                self.declined.push(digits.into())
            }
            "lines" => {
                let hashes = BASE64_STANDARD_NO_PAD.decode(digits).ok()?;
                self.inventory.0.insert(path, hashes);
            }
            _ => return None,
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::tests::{mutated, rounds};

    #[test]
    fn a_fuzzed_baseline_is_an_error_or_is_written_back_as_it_was_read() {
        let (mut rng, settings, mut accepted) =
            (fastrand::Rng::with_seed(1), Settings::default(), 0);
        let parse =
            |bytes: &[u8]| Baseline::parse(&String::from_utf8_lossy(bytes), &settings, "write it");
        let written = |baseline: &Baseline| {
            let mut bytes = Vec::new();
            baseline.write(&settings, &mut bytes).unwrap();
            bytes
        };
        for _ in 0..rounds(5000) {
            match parse(&mutated(include_bytes!("../../tests/released/baseline-v1.txt"), &mut rng))
            {
                Ok(baseline) => {
                    assert_eq!(written(&parse(&written(&baseline)).unwrap()), written(&baseline));
                    accepted += 1;
                }
                Err(problem) => {
                    assert!(problem.contains("write it") || problem.contains("upgrade"))
                }
            }
        }
        assert!(accepted > 10, "{accepted}");
    }
}
