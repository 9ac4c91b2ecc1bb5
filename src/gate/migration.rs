//! Brings a baseline of an earlier release, or of fewer languages, up to today's scan.

use itertools::Itertools;

use super::Baseline;
use super::diff::{Stretch, accounted_for, runs};
use super::inventory::Inventory;
use crate::Error;
use crate::corpus::{Corpus, File, FileId, Scanned, Span, Workspace};
use crate::find::suspects::Suspicion;
use crate::source::{Entry, Item, language_finder, path_text, real_path};
use crate::syntax::{Edition, Language, Text};

/// Versions 1 and 2 hold hashes of the tokens that their releases made. So the files of the `spans` and
/// `suspicions` are read once more in that way, and the two readings are lined up by their bytes.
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
    let (today, language_of) = (&scanned.corpus, language_finder(&workspace.options.selection)?);
    let places = spans.iter().chain(suspicions.iter().map(|one| &one.token));
    let files = places.map(|span| today.file_at(span.start())).unique_by(|file| &file.path);
    let entries = files.map(|file| {
        let language = language_of(file.path.as_ref(), &[]).unwrap_or(file.language);
        let entry = Entry::unfiltered(file.path.clone(), file.origin.clone(), language);
        Entry { size: file.span.len() as u64, ..entry }
    });
    let mut loader = workspace.loader(&scanned.git)?;
    loader.reading.edition = edition;
    // What the earlier release could not read, its baseline does not hold.
    let then = Corpus::of(loader.load(entries.collect(), &mut Vec::new())?)?;
    let by_path = then.files.iter().filter(|file| !file.span.is_empty());
    let by_path = rustc_hash::FxHashMap::from_iter(by_path.map(|file| (&*file.path, file)));
    let versions = |at: usize| -> Option<(&File, &File)> {
        let file = today.file_at(at);
        Some((file, by_path.get(&*file.path)?))
    };
    let locate = |at: usize| versions(at).map(|(file, old)| old.position_at(file.place(at).0));

    // It takes in what is now layout at either end, as the accepted stretch may have.
    let widened = |span: &Span| {
        let (file, old) = versions(span.start())?;
        let before = span.start().checked_sub(1).filter(|&at| at >= file.span.start());
        let start = before.and_then(locate).unwrap_or(old.span.start());
        let after = Some(span.end()).filter(|&at| at < file.span.end());
        let end = after.and_then(locate).map_or(old.span.end(), |at| at + 1);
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
            true => !language.has_parser(),
            false => !baseline.languages.contains(language.name()),
        }
    };
    let has_lines = baseline.version >= 3;
    let is_lacking = |path: &str, language| !has_lines || was_unread(path, language);
    files.iter().find(|file| file.is_read() && is_lacking(&file.path, file.language))?;
    if let Some(lines) = lines_from_git(workspace, scanned, is_lacking) {
        baseline.inventory.0.extend(lines.0);
        return None;
    }
    let unread = files.iter().positions(|file| was_unread(&file.path, file.language)).collect_vec();
    let what = match unread.is_empty() || options.changes.is_some() {
        true => "some of these findings may be in old code",
        false => {
            for (file, text) in
                unread.iter().filter_map(|&at| Some((&files[at], scanned.source(FileId(at))?)))
            {
                baseline.inventory.add(file.path.clone(), text.as_str());
            }
            "all code in the languages that it lacks counts as old"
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
    is_wanted: impl Fn(&str, &'static Language) -> bool,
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
    let language = |item: &Item| {
        let path = path_text(&item.path);
        let language = languages.get(&*path).copied().or_else(|| language_of(&item.path, &[]));
        language.filter(|language| is_wanted(&path, language))
    };
    let sources = items.iter().filter_map(|item| Some((item, language(item)?))).collect_vec();
    let ids = sources.iter().map(|(item, _)| &item.id).collect_vec();
    let mut blobs = git.read_blobs(&ids, options.selection.max_file_size);
    let mut inventory = Inventory::default();
    for (item, language) in &sources {
        let text = blobs.next()?.ok().and_then(|bytes| reading.decode(bytes, language));
        text.iter().for_each(|text| inventory.add(path_text(&item.path), text.as_str()));
    }
    Some(inventory)
}
