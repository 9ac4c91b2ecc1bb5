//! Keeps an upgrade or a further language from failing a tree that passed. What is now found in code that
//! was there when the baseline was written is only a warning.

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Workspace;
use crate::bugs::suspects::Suspicion;
use crate::changes::{Baseline, Fresh, Inventory, hashed_lines, vouching};
use crate::corpus::{File, FileId, Scanned, Span};
use crate::detect::{CloneGroup, Focus};
use crate::source::{Item, language_finder, path_text};
use crate::syntax::Text;

pub(super) struct Found<'a> {
    pub groups: &'a mut Vec<CloneGroup>,
    pub suspicions: &'a mut Vec<Suspicion>,
}

impl Workspace<'_> {
    /// Drops such findings, and returns the warnings.
    pub(super) fn excuse_old_code(
        &self,
        baseline: Baseline,
        scanned: &Scanned,
        mut found: Found,
    ) -> Vec<String> {
        let Some(file) = &self.options.baseline else { return Vec::new() };
        let unread = self.excuse_languages(&baseline, file, scanned, &mut found);
        unread.into_iter().chain(self.excuse_upgrade(baseline, file, scanned, &mut found)).collect()
    }

    /// Where git cannot tell what code there was, all that is in such a language counts as old.
    fn excuse_languages(
        &self,
        baseline: &Baseline,
        file: &Path,
        scanned: &Scanned,
        found: &mut Found,
    ) -> Option<String> {
        let corpus = &scanned.corpus;
        let language_of = language_finder(&self.options.selection).ok()?;
        let was_unread = |id: &FileId| {
            let file = &corpus.files[id.0];
            let by_name = language_of(file.path.as_ref(), &[]);
            !baseline.has_read(by_name.unwrap_or(file.language))
        };
        let regions = found.groups.iter().flat_map(CloneGroup::members).map(|member| member.span);
        let places = regions.chain(found.suspicions.iter().map(|suspicion| suspicion.token));
        let mut unread = FxHashSet::from_iter(places.map(|place| corpus.file_id(place.start())));
        unread.retain(was_unread);
        (!unread.is_empty()).then_some(())?;
        let old_lines = self
            .inventory_from_git(file, scanned)
            .map(|inventory| OldLines::of(inventory, scanned));
        let is_old = |position: usize| {
            unread.contains(&corpus.file_id(position))
                && old_lines
                    .as_ref()
                    .map_or(self.options.changes.is_none(), |lines| lines.has(position))
        };
        let (counts, path) = (self.drop_old(scanned, found, is_old)?, file.display());
        Some(format!(
            "{path} was written without some of the languages that are read now. What is found in their old \
             code ({counts}) does not fail the run. To take them in, run with --write-baseline {path}"
        ))
    }

    fn excuse_upgrade(
        &self,
        baseline: Baseline,
        file: &Path,
        scanned: &Scanned,
        found: &mut Found,
    ) -> Option<String> {
        if baseline.is_of_this_release() || (found.groups.is_empty() && found.suspicions.is_empty())
        {
            return None;
        }
        let path = file.display();
        let inventory = Some(baseline.inventory).filter(|inventory| !inventory.0.is_empty());
        let Some(inventory) = inventory.or_else(|| self.inventory_from_git(file, scanned)) else {
            return Some(format!(
                "{path} was written by an earlier release, and git cannot tell what code there was then. \
                 This release finds more, so some of these findings may be in old code; to accept them \
                 all, run with --write-baseline {path}"
            ));
        };
        let old_lines = OldLines::of(inventory, scanned);
        let counts = self.drop_old(scanned, found, |position| old_lines.has(position))?;
        Some(format!(
            "this release finds more than the earlier release that wrote {path}, in code that was \
             already there ({counts}). Those do not fail the run. Scan \
             without the baseline to see them, or accept them with --write-baseline {path}"
        ))
    }

    /// Tells how many findings it dropped, if any.
    fn drop_old(
        &self,
        scanned: &Scanned,
        Found { groups, suspicions }: &mut Found,
        is_old: impl Fn(usize) -> bool,
    ) -> Option<String> {
        let members = groups.iter().flat_map(CloneGroup::members);
        let spans = Span::union(members.map(|member| member.span.hull(member.matched)).collect());
        let mut fresh = Fresh::new(&scanned.corpus, spans.clone(), self.options.settings.min_len);
        fresh.subtract(&spans, spans.iter().flat_map(|span| span.range()).map(&is_old).collect());
        let before = (groups.len(), suspicions.len());
        fresh.keep_new(groups);
        suspicions.retain(|suspicion| !is_old(suspicion.token.start()));
        let (groups, suspects) = (before.0 - groups.len(), before.1 - suspicions.len());
        (groups + suspects > 0).then(|| format!("groups: {groups}, suspects: {suspects}"))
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
        let language_of = language_finder(&self.options.selection).ok()?;
        let language = |item: &Item| {
            let by_name = || language_of(&item.path, &[]);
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
    fn of(mut inventory: Inventory, scanned: &'a Scanned) -> Self {
        let vouches = vouching(&scanned.corpus, &scanned.scope.root);
        inventory.0.retain(|path, _| vouches(path));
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
