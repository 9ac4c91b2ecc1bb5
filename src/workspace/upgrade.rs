//! Keeps an upgrade from failing a tree that passed. What this release finds in code that was there
//! when another one wrote the baseline is only a warning.

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Workspace;
use crate::bugs::suspects::Suspicion;
use crate::changes::{Baseline, Fresh, Inventory, hashed_lines, vouching};
use crate::corpus::{File, FileId, Scanned, Span};
use crate::detect::{CloneGroup, Focus};
use crate::source::{Item, language_of, path_text};
use crate::syntax::Text;

impl Workspace<'_> {
    /// Drops such findings, and returns the warnings.
    pub(super) fn excuse_upgrade(
        &self,
        baseline: Baseline,
        scanned: &Scanned,
        findings: &mut Vec<CloneGroup>,
        suspicions: &mut Vec<Suspicion>,
    ) -> Option<String> {
        let has_findings = !findings.is_empty() || !suspicions.is_empty();
        let file = self
            .options
            .baseline
            .as_ref()
            .filter(|_| has_findings && !baseline.is_of_this_release())?;
        let path = file.display();
        let inventory = Some(baseline.inventory).filter(|inventory| !inventory.0.is_empty());
        let Some(mut inventory) = inventory.or_else(|| self.inventory_from_git(file, scanned))
        else {
            return Some(format!(
                "{path} was written by an earlier release, and git cannot tell what code there was then. \
                 This release finds more, so some of these findings may be in old code; to accept them \
                 all, run with --write-baseline {path}"
            ));
        };
        let vouches = vouching(&scanned.corpus, &scanned.scope.root);
        inventory.0.retain(|path, _| vouches(path));
        let old_lines = OldLines::of(&inventory, scanned);

        let members = findings.iter().flat_map(CloneGroup::members);
        let spans = Span::union(members.map(|member| member.span.hull(member.matched)).collect());
        let mut fresh = Fresh::new(&scanned.corpus, spans.clone(), self.options.settings.min_len);
        let positions = spans.iter().flat_map(|span| span.range());
        fresh.subtract(&spans, positions.map(|position| old_lines.has(position)).collect());
        let before = (findings.len(), suspicions.len());
        fresh.keep_new(findings);
        suspicions.retain(|suspicion| !old_lines.has(suspicion.token.start()));
        let (groups, suspects) = (before.0 - findings.len(), before.1 - suspicions.len());
        (groups + suspects > 0).then(|| {
            format!(
                "this release finds more than the earlier release that wrote {path}, in code that was \
                 already there (groups: {groups}, suspects: {suspects}). Those do not fail the run. Scan \
                 without the baseline to see them, or accept them with --write-baseline {path}"
            )
        })
    }

    /// The source files of the commit that last changed the baseline, if that is how it still is.
    fn inventory_from_git(&self, baseline: &Path, scanned: &Scanned) -> Option<Inventory> {
        let Scanned { git, scope, corpus, reading, .. } = scanned;
        let whole =
            dunce::canonicalize(self.folder.join(baseline)).ok().filter(|_| scope.in_git())?;
        let path = whole.strip_prefix(&scope.root).ok()?;
        let committed =
            git.read_blob(&git.blob_at("HEAD", &path_text(path))?, u64::MAX).ok()?.ok()?;
        if Text::decode(committed)?.checksum() != Text::read(&whole)?.checksum() {
            return None;
        }
        let items = git.tree(&git.last_edit_of(path.to_str()?)?).ok()?;
        let languages = corpus.languages_by_path();
        let language = |item: &Item| {
            let by_name = || language_of(&item.path, &[], &self.options.selection).ok()?;
            languages.get(&*path_text(&item.path)).copied().or_else(by_name)
        };
        let sources: Vec<_> =
            items.iter().filter_map(|item| Some((item, language(item)?))).collect();
        let ids: Vec<_> = sources.iter().map(|(item, _)| &item.id).collect();
        let (mut inventory, mut read) = (Inventory::default(), 0);
        for ((item, language), blob) in
            sources.iter().zip(git.read_blobs(&ids, self.options.selection.max_file_size))
        {
            let text = blob.ok().and_then(|bytes| reading.decode(bytes, language));
            text.iter().for_each(|text| inventory.add(path_text(&item.path), text.as_str()));
            read += 1;
        }
        // A partial clone may lack some.
        (read == ids.len()).then_some(inventory)
    }
}

/// For each file that was read, its lines that count, each with whether it is old.
struct OldLines<'a> {
    scanned: &'a Scanned,
    by_file: FxHashMap<FileId, Vec<(u32, bool)>>,
}

impl<'a> OldLines<'a> {
    fn of(inventory: &Inventory, scanned: &'a Scanned) -> Self {
        let read = |(number, file): (usize, &'a File)| {
            let text = file.is_read().then(|| scanned.source(FileId(number)))??;
            let (lines, hashes): (Vec<u32>, Vec<u8>) =
                hashed_lines(text.as_str()).into_iter().unzip();
            Some(((FileId(number), lines), (&*file.path, hashes)))
        };
        let (files, today): (Vec<_>, Vec<_>) =
            scanned.corpus.files.par_iter().enumerate().filter_map(read).unzip();
        let verdicts = files.into_iter().zip(inventory.accounts_for(&today));
        let by_file =
            verdicts.map(|((file, lines), is_old)| (file, lines.into_iter().zip(is_old).collect()));
        OldLines { scanned, by_file: by_file.collect() }
    }

    fn has(&self, position: usize) -> bool {
        let corpus = &self.scanned.corpus;
        let line = corpus.file_at(position).place(position).0.line;
        self.by_file.get(&corpus.file_id(position)).is_some_and(|lines| {
            let above = lines.partition_point(|&(own, _)| own <= line).saturating_sub(1);
            lines.get(above).is_some_and(|&(_, is_old)| is_old)
        })
    }
}
