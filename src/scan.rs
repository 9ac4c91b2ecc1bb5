//! The main job, from paths to a report.

use crate::changes::{Changed, load_changes};
use crate::clones::baseline::{Baseline, duplicated_spans};
use crate::clones::suspects::{self, Suspicion};
use crate::clones::{Finding, Fresh, Hidden, find_clones, lead_with_new, matched_symbols};
use crate::corpus::{Cache, Corpus, Loaded, Loader, Span};
use crate::matching::compare_within;
use crate::progress::{Progress, Silent};
use crate::report::{Report, Scanned};
use crate::source::{Git, Listing, Scope, list_files};
use crate::token::Language;
use crate::{Error, Options};

/// Scans on rayon's current thread pool. A file that cannot be read is listed in the report, and
/// is no error.
pub fn scan(options: &Options) -> Result<Report, Error> {
    scan_with(options, &Silent)
}

pub(crate) fn scan_with(options: &Options, progress: &dyn Progress) -> Result<Report, Error> {
    let Options { settings, selection, .. } = options;
    settings.check()?;
    let mut baseline =
        options.baseline.as_ref().map(|path| Baseline::read(path, settings)).transpose()?;
    let (scanned, changed) = match &options.changes {
        Some(changes) => load_changes(changes, options, progress)
            .map(|(scanned, changed)| (scanned, Some(changed)))?,
        None => (load_tree_with(None, options, progress)?, None),
    };
    let corpus = &scanned.corpus;
    baseline.iter_mut().for_each(|baseline| baseline.drop_unscanned(corpus, &scanned.scope.root));

    let fresh =
        changed.as_ref().map(|changed| changed.fresh(corpus, settings.min_len, baseline.as_ref()));
    let mut findings =
        find_clones(corpus, settings, selection.skip_tests, fresh.as_ref(), progress)?;
    let mut suspicions = find_suspects(corpus, &findings, changed.as_ref(), options, progress);
    if let Some(baseline) = &baseline {
        suspects::drop_known(corpus, &mut suspicions, &baseline.suspects, changed.is_none());
        if changed.is_none() {
            let duplicated = duplicated_spans(&findings);
            let mut fresh = Fresh::new(corpus, duplicated.clone(), settings.min_len);
            fresh.subtract(&duplicated, &baseline.stretches, true);
            fresh.keep_new(&mut findings);
        }
    }
    let is_only_new = changed.is_some() || baseline.is_some();
    if is_only_new {
        let symbols = matched_symbols(corpus, settings.literals);
        let is_match = |a: Span, b: Span| {
            compare_within(&symbols[a.range()], &symbols[b.range()], settings.k as usize).is_some()
        };
        findings.iter_mut().for_each(|finding| lead_with_new(finding, is_match));
    }
    progress.start("reporting", 0);
    let mut report = Report::new(scanned, settings.clone(), findings, suspicions);
    report.is_only_new = is_only_new;
    Ok(report)
}

fn find_suspects(
    corpus: &Corpus,
    findings: &[Finding],
    changed: Option<&Changed>,
    options: &Options,
    progress: &dyn Progress,
) -> Vec<Suspicion> {
    if !options.settings.suspects || options.settings.raw {
        return Vec::new();
    }
    progress.start("suspects", 0);
    let hidden = Hidden { imports: true, tests: options.selection.skip_tests };
    let files: Vec<Span> = match changed {
        Some(changed) => changed.files.clone(),
        None => corpus.files.iter().map(|file| file.span).collect(),
    };
    let mut suspicions = suspects::find(corpus, &files, findings, hidden);
    if let Some(changed) = changed {
        changed.keep_changed(corpus, &mut suspicions);
    }
    suspicions
}

/// Reads the selected files from disk. With a `pattern`, only those of its family, and it comes last.
pub(crate) fn load_tree_with(
    pattern: Option<Loaded>,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Scanned, Error> {
    progress.start("listing", 0);
    let scope = Scope::of(&options.selection.paths)?;
    let listing = list_files(&scope, &options.selection)?;
    if listing.entries.is_empty() && listing.skipped.is_empty() && !options.selection.for_hook {
        return Err(nothing_to_scan(&listing));
    }
    let git = Git::new(&scope.root);
    let Listing { mut entries, mut skipped, unsupported } = listing;
    if let Some(Loaded { language, .. }) = &pattern {
        entries.retain(|entry| language.family() == entry.language.family());
        if entries.is_empty() && skipped.is_empty() {
            let name = language.name();
            return Err(Error::new(format!(
                "no {name} files to search; check the path and --lang"
            )));
        }
    }
    let loaded = loader(&git, options, progress)?.load(entries, &mut skipped);
    progress.start("encoding", 0);
    let mut loaded: Vec<Loaded> = loaded.into_iter().map(|(file, _)| file).collect();
    Corpus::sort(&mut loaded);
    loaded.extend(pattern);
    Ok(Scanned { scope, git, corpus: Corpus::in_order(loaded)?, skipped, unsupported })
}

pub(crate) fn loader<'a>(
    git: &'a Git,
    options: &Options,
    progress: &'a dyn Progress,
) -> Result<Loader<'a>, Error> {
    let cache = options.cache.as_deref().map(Cache::open).transpose()?.flatten();
    Ok(Loader { git, cache, max_file_size: options.selection.max_file_size, progress })
}

fn nothing_to_scan(listing: &Listing) -> Error {
    let others: Vec<String> = listing
        .unsupported
        .iter()
        .map(|(extension, count)| format!("{count} .{extension}"))
        .collect();
    let hint = match others.is_empty() {
        true => "check the path, --exclude, and whether git ignores the files (--no-ignore)".into(),
        false => format!("found only {}", others.join(", ")),
    };
    Error::new(format!(
        "no supported source files to scan; {hint}. Supported languages: {}",
        Language::names()
    ))
}
