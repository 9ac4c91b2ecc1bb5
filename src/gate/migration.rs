//! Brings a baseline of an earlier release, or of fewer languages, up to today's scan.

use std::sync::LazyLock;

use encoding_rs::WINDOWS_1252;
use itertools::Itertools;
use regex::Regex;
use rustc_hash::FxHashMap;

use super::Baseline;
use super::diff::{Stretch, accounted_for, runs};
use super::inventory::Inventory;
use crate::Error;
use crate::corpus::{Corpus, File, FileId, Loaded, Reading, Scanned, Span, Workspace};
use crate::find::suspects::Suspicion;
use crate::matching::{Class, Symbol};
use crate::source::{Entry, Item, language_finder, path_text, real_path};
use crate::syntax::{Language, Marks, Text, Tokens};

/// What a scan read before baselines listed their languages.
const EARLY_LANGUAGES: &str =
    "c cpp csharp dart go java javascript kotlin php python ruby rust scala shell swift typescript";
/// The release a3bcb90 read the languages of these extensions, but not all such files.
const LATER_EXTENSIONS: [&str; 6] = ["m", "v", "pkb", "pks", "psql", "tsql"];
const QUOTES: [char; 2] = ['\'', '"'];

/// Versions 1 and 2 hold hashes of the tokens that their releases made. So the files of the `spans` and
/// `suspicions` get those tokens once more, and the two readings are lined up by their bytes.
pub(super) fn translate(
    baseline: &mut Baseline,
    workspace: Workspace,
    scanned: &Scanned,
    spans: &[Span],
    suspicions: &[Suspicion],
) -> Result<(), Error> {
    let edition = match baseline.version {
        1 => Edition::First,
        2 => Edition::Second,
        _ => return Ok(()),
    };
    let today = &scanned.corpus;
    let places = spans.iter().chain(suspicions.iter().map(|one| &one.token));
    let files = places.map(|span| today.file_id(span.start())).unique_by(|file| file.0);
    let (then, offsets) = edition.corpus_of(files, workspace, scanned)?;
    let by_path = FxHashMap::from_iter(then.files.iter().map(|file| (&*file.path, file.span)));
    let old_file = |at| by_path.get(&*today.file_at(at).path).copied().filter(|it| !it.is_empty());
    let locate = |at: usize| {
        let (old, offset) = (old_file(at)?, today.file_at(at).place(at).0.offset);
        let passed = offsets[old.range()].partition_point(|&start| start <= offset);
        Some(old.start() + passed.saturating_sub(1))
    };

    // It takes in what is now layout at either end, as the accepted stretch may have.
    let widened = |span: &Span| {
        let (file, old) = (today.file_at(span.start()).span, old_file(span.start())?);
        let before = span.start().checked_sub(1).filter(|&at| at >= file.start());
        let start = before.and_then(locate).unwrap_or(old.start());
        let after = Some(span.end()).filter(|&at| at < file.end());
        let end = after.and_then(locate).map_or(old.end(), |at| at + 1);
        Some(Span::new(start, end.max(start + 1)))
    };
    let old_spans = Span::union(spans.iter().filter_map(widened).collect());
    let across_files = workspace.options.changes.is_none();
    let verdicts = accounted_for(&then, &old_spans, &baseline.stretches, across_files);
    let accepted = runs(&old_spans, verdicts);
    let is_accepted =
        |at| locate(at).is_some_and(|at| !Span::at(at, 1).overlapping(&accepted).is_empty());
    let verdicts = spans.iter().flat_map(|span| span.range()).map(is_accepted);
    baseline.stretches =
        runs(spans, verdicts).into_iter().map(|run| Stretch::of(today, run)).collect();

    for suspicion in suspicions {
        let old_key = locate(suspicion.token.start()).map(|at| suspicion.key_at(&then, at));
        let listed = baseline.suspects.iter_mut().filter(|(_, key)| Some(*key) == old_key);
        listed.for_each(|(_, key)| *key = suspicion.key(today));
    }
    Ok(())
}

/// How a release made its tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Edition {
    /// As written. What is not Unicode is Windows-1252.
    First,
    /// Nearly as today, but shell went to its grammar, and some punctuation that has a meaning was dropped.
    Second,
}

/// A token as an earlier release saw it.
struct OldToken {
    class: Class,
    text: String,
    offset: u32,
    marks: Marks,
}

impl Edition {
    /// Also gives where each token starts in its file.
    fn corpus_of(
        self,
        files: impl Iterator<Item = FileId>,
        workspace: Workspace,
        scanned: &Scanned,
    ) -> Result<(Corpus, Vec<u32>), Error> {
        let language_of = language_finder(&workspace.options.selection)?;
        let entry = |id: FileId| {
            let file = &scanned.corpus.files[id.0];
            let by_name = language_of(file.path.as_ref(), &[]).unwrap_or(file.language);
            // The first edition told a header of C++ by its signature alone.
            let is_claimed = self == Edition::First
                && by_name.index != file.language.index
                && scanned.source(id).is_some_and(|it| file.language.has_signature_in(it.as_str()));
            let language = if is_claimed { file.language } else { by_name };
            let entry = Entry::unfiltered(file.path.clone(), file.origin.clone(), language);
            Entry { size: file.span.len() as u64, ..entry }
        };
        let is_as_written = |it: &Entry| self == Edition::First || it.language.name() == "shell";
        let (as_written, as_today) = files.map(entry).partition(is_as_written);
        let mut loader = workspace.loader(&scanned.git)?;
        // What the earlier release could not read, its baseline does not hold.
        let mut loaded = loader.load(as_today, &mut Vec::new())?;
        let encoding =
            if self == Edition::First { Some(WINDOWS_1252) } else { loader.reading.encoding };
        loader.reading = Reading { as_written: true, encoding };
        loaded.extend(loader.load(as_written, &mut Vec::new())?);
        Corpus::sort(&mut loaded);

        let mut offsets = Vec::new();
        for file in &mut loaded {
            let (old, mut tokens) = (self.tokens_of(file), Tokens::default());
            for OldToken { class, text, offset, marks } in old {
                tokens.symbols.push(Symbol::new(class, tokens.spellings.push(class, &text)));
                tokens.marks.push(marks);
                offsets.push(offset);
            }
            (file.length, file.tokens) = (tokens.symbols.len(), tokens.into());
        }
        Ok((Corpus::in_order(loaded)?, offsets))
    }

    fn tokens_of(self, file: &Loaded) -> Vec<OldToken> {
        let (Tokens { symbols, marks, spellings, places, respelt, .. }, language) =
            (&*file.tokens, file.language.language_set());
        let written = FxHashMap::from_iter(respelt.iter().copied());
        let token = |(at, symbol): (usize, &Symbol)| {
            let (class, text) = (symbol.class(), spellings.get(symbol.id()));
            let written = written.get(&(at as u32)).map_or(text, |&id| spellings.get(id));
            let text = match (self, language, text) {
                (_, _, "<end>" | "<blank>") | (_, "scala", "<indent>" | "<dedent>") => return None,
                (Edition::First, ..) => written.into(),
                (_, "dart" | "javascript" | "python", _) if class == Class::String => {
                    in_double_quotes(written)
                }
                _ => text.into(),
            };
            Some(OldToken { class, text, offset: places.of(at).0.offset, marks: marks[at] })
        };
        let tokens = symbols.iter().enumerate().filter_map(token).collect();
        match self {
            Edition::First => tokens,
            Edition::Second => without_lax_punctuation(tokens, language),
        }
    }
}

/// The second edition took the quotes at either end of the content for the string's own.
fn in_double_quotes(text: &str) -> String {
    let after_prefix = text.trim_start_matches(|letter| "rbfuRBFU".contains(letter));
    let after_prefix = if after_prefix.starts_with(QUOTES) { after_prefix } else { text };
    if !after_prefix.starts_with(QUOTES) && !text.ends_with(QUOTES) {
        return text.into();
    }
    let prefix = text[..text.len() - after_prefix.len()].to_ascii_lowercase().replace('u', "");
    let inside = after_prefix.replace("\\'", "'").replace("\\\"", "\"");
    let opening = inside.len() - inside.trim_start_matches(QUOTES).len();
    let middle = inside.trim_matches(QUOTES);
    let closing = inside.len() - opening - middle.len();
    [&prefix, &"\"".repeat(opening), middle, &"\"".repeat(closing)].concat()
}

/// Drops what the second edition often did, and today's does not. A rarer difference costs only the few
/// tokens around it, as a small edit does.
fn without_lax_punctuation(tokens: Vec<OldToken>, language: &str) -> Vec<OldToken> {
    let text = |at: usize| tokens.get(at).map_or("", |token| &token.text);
    let (mut is_dropped, mut open) = (vec![false; tokens.len()], Vec::<usize>::new());
    for at in 0..tokens.len() {
        match (language, text(at)) {
            (_, "(" | "[" | "{" | "${") => open.push(at),
            (_, ")" | "]" | "}") => {
                let Some(opener) = open.pop().filter(|&it| it > 1 && text(it) == "(") else {
                    continue;
                };
                let is_object = text(opener - 1) == "=>" && text(opener + 1) == "{";
                let is_empty_new = text(opener - 2) == "new" && opener + 1 == at;
                if language == "javascript" && (is_object || is_empty_new) {
                    (is_dropped[opener], is_dropped[at]) = (true, true);
                }
            }
            ("shell", ";") => is_dropped[at] = open.last().is_none_or(|&it| text(it) != "("),
            ("dart", ",") => is_dropped[at] = text(at + 1) == ")",
            _ => {}
        }
    }
    tokens.into_iter().zip(is_dropped).filter(|token| !token.1).map(|token| token.0).collect()
}

/// Whether the release a3bcb90 read a file with one of the `LATER_EXTENSIONS`. It needed these signatures,
/// and left a file alone that two languages claimed.
fn had_signature(language: &Language, text: &str) -> bool {
    const MATLAB: &str = concat!(
        r"(?m)^\s*(function\s+[\[\w].*[=(]|function\s+\w+\s*$|classdef\s|(for|if|while)\s[^{\n]*\n(?s:.*?)^\s*end\s*$)",
        r"|\A\s*%[^\n]*\n(\s*(%[^\n]*)?\n)*\s*\w[\w.]*\s*=[^\n]*;"
    );
    const VERILOG: &str = r"(?m)^\s*(`(timescale|define|include|default_nettype|resetall)\b|endmodule\b|module\s+\w+\s*[#(;])";
    static SIGNATURES: LazyLock<[Regex; 2]> =
        LazyLock::new(|| [MATLAB, VERILOG].map(|it| Regex::new(it).expect("the pattern is valid")));
    let [matlab, verilog] = &*SIGNATURES;
    match language.name() {
        "matlab" => matlab.is_match(text),
        "verilog" => verilog.is_match(text),
        "sql" => false,
        _ => !matlab.is_match(text),
    }
}

/// Adds the lines that a baseline lacks, as they were in the commit that last changed it. Warns if git
/// cannot tell.
pub(super) fn add_lines(
    baseline: &mut Baseline,
    workspace: Workspace,
    scanned: &Scanned,
) -> Option<String> {
    let (options, files) = (workspace.options, &scanned.corpus.files);
    let (name, language_of) =
        (options.baseline.as_ref()?.display(), language_finder(&options.selection).ok()?);
    let was_unread = |path: &str, language: &'static Language| {
        let language = language_of(path.as_ref(), &[]).unwrap_or(language);
        match baseline.languages.is_empty() {
            true => !EARLY_LANGUAGES.split(' ').contains(language.name()),
            false => !baseline.languages.contains(language.name()),
        }
    };
    let has_lines = baseline.version >= 3;
    let may_have_skipped = |path: &str| {
        let extension = path.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
        baseline.names_release
            && LATER_EXTENSIONS.contains(&&*extension)
            && !baseline.inventory.0.contains_key(path)
    };
    let is_wholly_lacking = |at: usize| {
        let File { path, language, .. } = &files[at];
        let was_skipped = |text: &Text| !had_signature(language, text.as_str());
        was_unread(path, language)
            || may_have_skipped(path)
                && scanned.source(FileId(at)).is_some_and(|it| was_skipped(&it))
    };
    (0..files.len()).find(|&at| files[at].is_read() && (!has_lines || is_wholly_lacking(at)))?;
    let is_lacking = |path: &str, language: Option<&'static Language>| {
        may_have_skipped(path) || language.is_some_and(|it| !has_lines || was_unread(path, it))
    };
    if let Some(lines) = lines_from_git(workspace, scanned, is_lacking) {
        baseline.inventory.0.extend(lines.0);
        return None;
    }
    let unread = (0..files.len())
        .map(|at| (at, is_wholly_lacking(at)))
        .filter(|&(at, is_whole)| is_whole || !has_lines && !files[at].about.markup.is_empty())
        .collect_vec();
    let what = match unread.is_empty() || options.changes.is_some() {
        true => "some of these findings may be in old code",
        false => {
            for (at, is_whole) in unread {
                let (file, Some(text)) = (&files[at], scanned.source(FileId(at))) else { continue };
                let markup = file.markup().map(|span| file.lines(span)).collect_vec();
                let is_old = |line: u32| is_whole || markup.iter().any(|it| it.contains(&line));
                let mut old =
                    text.as_str().lines().zip(1..).filter(|it| is_old(it.1)).map(|it| it.0);
                baseline.inventory.add(file.path.clone(), &old.join("\n"));
            }
            "all code in the kinds of file that it lacks counts as old"
        }
    };
    Some(format!(
        "{name} was written by an earlier release or for fewer languages, and git cannot tell what code \
         there was then, so {what}; to accept today's findings, run with --write-baseline {name}"
    ))
}

/// `None` if the baseline has uncommitted changes, or the clone lacks that commit's files.
fn lines_from_git(
    workspace: Workspace,
    Scanned { git, scope, corpus, reading, .. }: &Scanned,
    is_wanted: impl Fn(&str, Option<&'static Language>) -> bool,
) -> Option<Inventory> {
    let options = workspace.options;
    let whole = real_path(workspace.folder.join(options.baseline.as_ref()?)).ok()?;
    let path = whole.strip_prefix(&scope.root).ok().filter(|_| scope.in_git())?;
    let committed = git.read_blob(&git.blob_at("HEAD", &path_text(path))?, u64::MAX).ok()?.ok()?;
    if Text::decode(committed)?.checksum() != Text::read(&whole)?.checksum() {
        return None;
    }
    let items = git.tree(&git.last_edit_of(path.to_str()?)?).ok()?;
    let (languages, language_of) =
        (corpus.languages_by_path(), language_finder(&options.selection).ok()?);
    let is_source = |item: &&Item| {
        let path = path_text(&item.path);
        let language = languages.get(&*path).copied().or_else(|| language_of(&item.path, &[]));
        is_wanted(&path, language)
    };
    let sources = items.iter().filter(is_source).collect_vec();
    let ids = sources.iter().map(|item| &item.id).collect_vec();
    let mut blobs = git.read_blobs(&ids, options.selection.max_file_size);
    let mut inventory = Inventory::default();
    for item in sources {
        let text = blobs.next()?.ok().and_then(|bytes| reading.decode(bytes));
        text.iter().for_each(|text| inventory.add(path_text(&item.path), text.as_str()));
    }
    Some(inventory)
}
