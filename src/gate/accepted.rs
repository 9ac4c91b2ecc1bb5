//! What a change newly lets pass, so that a reviewer sees it.

use std::path::Path;

use itertools::Itertools;
use serde::Serialize;

use super::comments::accepting_line;
use super::{Changed, States};
use crate::corpus::{Corpus, File, Scanned, Span};
use crate::options::ConfigFile;
use crate::source::{Patterns, SkipReason, path_text};
use crate::syntax::{Language, Marks, Text};

/// Any of these can turn a failure into a pass.
const DECISIVE_KEYS: &str = "min-len k mismatches literals max-gap min-copies min-lines across within raw \
    fail-len fail-on exit-zero baseline languages skip-tests extensions";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) struct Acceptance {
    pub path: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    pub by: Means,
    pub reason: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Means {
    Ok,
    Off,
    Config,
    Baseline,
    Generated,
}

impl Means {
    pub fn in_words(self) -> &'static str {
        match self {
            Means::Ok => "by `clonefind: ok`",
            Means::Off => "not searched, by `clonefind: off`",
            Means::Config => "by the config",
            Means::Baseline => "by the baseline",
            Means::Generated => "not searched",
        }
    }
}

impl Acceptance {
    pub fn of_copy(corpus: &Corpus, copy: Span, by: Means, reason: Option<String>) -> Acceptance {
        let file = corpus.file_at(copy.start());
        Acceptance { path: file.path.clone(), line: Some(*file.lines(copy).start()), by, reason }
    }

    fn of_file(path: &str, by: Means, reason: String) -> Acceptance {
        Acceptance { path: path.into(), line: None, by, reason: Some(reason) }
    }
}

/// What follows the last such marker up to a line.
fn reason_after(marker: &str, text: Option<&Text>, line: u32) -> Option<String> {
    let lines = text?.as_str().lines().take(line as usize).collect_vec();
    let after = |line: &&str| {
        Some(line.split_once("clonefind:")?.1.trim_start().strip_prefix(marker)?.to_owned())
    };
    let rest = lines.iter().rev().find_map(after)?;
    let is_filler = |sign: char| sign.is_whitespace() || ",:;-*/>#}".contains(sign);
    Some(rest.trim_matches(is_filler).to_owned()).filter(|reason| !reason.is_empty())
}

/// The `copies` that a comment accepts, each new such comment, and new code that is switched off.
fn by_comments(
    scanned: &Scanned,
    changed: &Changed,
    copies: &[Span],
    min_len: u32,
) -> Vec<Acceptance> {
    let (corpus, mut all) = (&scanned.corpus, Vec::new());
    let fresh = std::cell::LazyCell::new(|| changed.fresh(corpus, min_len));
    let is_off = |at: &usize| corpus.marks[*at].intersects(Marks::SUPPRESSED);
    for file in changed.files.iter().map(|span| corpus.file_at(span.start())) {
        let text = std::cell::LazyCell::new(|| scanned.source(corpus.file_id(file.span.start())));
        let mut add = |line: u32, by, marker| {
            let reason = reason_after(marker, text.as_ref(), line);
            all.push(Acceptance { path: file.path.clone(), line: Some(line), by, reason });
        };
        let copies = copies.iter().filter(|copy| file.span.contains(**copy));
        let lines = copies.filter_map(|&copy| accepting_line(corpus, copy));
        lines
            .chain(new_comments(scanned, changed, file))
            .for_each(|line| add(line, Means::Ok, "ok"));
        for (is_off, run) in &file.span.range().chunk_by(is_off) {
            let Some(run) = run.minmax().into_option().filter(|_| is_off) else { continue };
            let run = Span::new(run.0, run.1 + 1);
            if fresh.tokens_in(run) >= min_len as usize {
                add(*file.lines(run).start(), Means::Off, "off");
            }
        }
    }
    all
}

/// The lines of the `clonefind: ok` comments that a file has gained, told by the code that they stand at.
fn new_comments(scanned: &Scanned, changed: &Changed, file: &File) -> Vec<u32> {
    let keys = |corpus: &Corpus, file: &File| {
        let key = |&line: &u32| {
            let first = file.span.range().find(|&at| file.place(at).0.line >= line);
            first.map(|at| corpus.content_hash(Span::at(at, (file.span.end() - at).min(4))))
        };
        file.about.silenced_lines.iter().map(key).collect_vec()
    };
    let before = changed
        .parents
        .iter()
        .map(|parent| &*parent.before)
        .filter(|_| !file.about.silenced_lines.is_empty());
    let mut old = before
        .flat_map(|corpus| corpus.files.iter().flat_map(move |file| keys(corpus, file)))
        .collect_vec();
    let today = keys(&scanned.corpus, file).into_iter().zip(&file.about.silenced_lines);
    let is_new = |(key, _): &(Option<u64>, _)| {
        old.iter().position(|it| it == key).map(|at| old.swap_remove(at)).is_none()
    };
    today.filter(is_new).map(|(_, &line)| line).collect()
}

/// The changed files that a rule takes for the work of a program or of other people.
fn by_markers(scanned: &Scanned, states: &States) -> Vec<Acceptance> {
    use SkipReason::{Generated, Minified, MostlyText, Vendored};
    let skipped = scanned
        .skipped
        .iter()
        .filter(|file| matches!(file.reason, Generated | Minified | MostlyText | Vendored));
    let changed = skipped.filter(|file| states.differs_from_parent(&file.path));
    changed
        .map(|file| Acceptance::of_file(&file.path, Means::Generated, file.reason.to_string()))
        .collect()
}

/// The keys that the change sets otherwise, and the changed files that its new `exclude` hides.
fn by_config(scanned: &Scanned, states: &States, config: &ConfigFile) -> Vec<Acceptance> {
    let Ok(path) = config.path.strip_prefix(&scanned.scope.root) else { return Vec::new() };
    let old = states.earlier_version(path, &scanned.git).and_then(Text::decode);
    let (old, new) = (old.and_then(|text| text.as_str().parse::<toml::Table>().ok()), &config.keys);
    let differs = |key: &&str| old.as_ref().is_some_and(|old| old.get(*key) != new.get(*key));
    let keys = DECISIVE_KEYS.split_whitespace().filter(differs).join(", ");
    let mut all =
        Vec::from_iter((!keys.is_empty()).then(|| {
            Acceptance::of_file(&path_text(path), Means::Config, format!("changes {keys}"))
        }));

    let [old, new] =
        [old.as_ref(), Some(new)].map(|keys| keys.and_then(|keys| keys.get("exclude")));
    if old != new {
        let excludes = |globs: Option<&toml::Value>| {
            let globs: Vec<String> =
                globs.and_then(|it| it.clone().try_into().ok()).unwrap_or_default();
            let patterns = Patterns::of(&globs).ok();
            move |file: &Path| {
                let inside = path.parent().and_then(|folder| file.strip_prefix(folder).ok());
                patterns.as_ref().zip(inside).and_then(|(it, inside)| it.verdict(inside, false))
                    == Some(true)
            }
        };
        let (was_hidden, is_hidden) = (excludes(old), excludes(new));
        let is_source = |file: &Path| {
            file.extension().and_then(|it| Language::for_extension(it.to_str()?)).is_some()
        };
        let hidden = states
            .changed_tracked_files()
            .filter(|file| is_hidden(file) && !was_hidden(file) && is_source(file));
        all.extend(hidden.map(|file| {
            Acceptance::of_file(&path_text(file), Means::Config, "a new `exclude`".into())
        }));
    }
    all
}

/// Adds to those `known` what comments, markers and the config let pass. Notes each file that was not searched.
pub(crate) fn all(
    options: &crate::Options,
    scanned: &mut Scanned,
    (changed, states): (&Changed, &States),
    commented: &[Span],
    mut known: Vec<Acceptance>,
) -> Vec<Acceptance> {
    known.extend(by_comments(scanned, changed, commented, options.settings.min_len));
    known.extend(by_markers(scanned, states));
    known.extend(options.config.iter().flat_map(|it| by_config(scanned, states, it)));
    known.sort();
    known.dedup();
    for Acceptance { path, reason, .. } in known.iter().filter(|one| one.by == Means::Generated) {
        let reason = reason.as_deref().unwrap_or_default();
        scanned.notes.push(format!(
            "{path} has changed, and was not searched ({reason}); --include-generated searches it"
        ));
    }
    known
}
