//! Keeps an upgrade or a further language from failing a tree that passed. What is now found in code that
//! was there when the baseline was written is only a warning.

use std::cell::OnceCell;
use std::path::Path;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Findings, Workspace};
use crate::changes::{Baseline, Fresh, Inventory, hashed_lines, may_have_moved};
use crate::corpus::{File, FileId, Scanned, Span};
use crate::detect::{CloneGroup, Focus};
use crate::source::{Item, language_finder, path_text, real_path};
use crate::syntax::Text;

/// A scan against a baseline that may not know all that this run does.
struct Upgrade<'a> {
    workspace: Workspace<'a>,
    /// The baseline's, as the user named it.
    file: &'a Path,
    scanned: &'a Scanned,
    from_git: OnceCell<Option<OldLines<'a>>>,
}

impl Workspace<'_> {
    /// Drops such findings, and returns the warnings.
    pub(super) fn excuse_old_code(
        &self,
        baseline: &Baseline,
        scanned: &Scanned,
        found: &mut Findings,
    ) -> Vec<String> {
        let Some(file) = &self.options.baseline else { return Vec::new() };
        let upgrade = Upgrade { workspace: *self, file, scanned, from_git: OnceCell::new() };
        let unread = upgrade.excuse_languages(baseline, found);
        unread.into_iter().chain(upgrade.excuse_release(baseline, found)).collect()
    }
}

impl<'a> Upgrade<'a> {
    /// Where git cannot tell what code there was, all that is in such a language counts as old.
    fn excuse_languages(&self, baseline: &Baseline, found: &mut Findings) -> Option<String> {
        let (options, corpus) = (self.workspace.options, &self.scanned.corpus);
        let language_of = language_finder(&options.selection).ok()?;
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
        let old_lines = self.lines_from_git();
        let is_old = |position: usize| {
            unread.contains(&corpus.file_id(position))
                && old_lines.map_or(options.changes.is_none(), |lines| lines.has(position))
        };
        let (counts, path) = (self.drop_old(found, is_old)?, self.file.display());
        Some(format!(
            "{path} was written without some of the languages that are read now. What is found in their old \
             code ({counts}) does not fail the run. To take them in, run with --write-baseline {path}"
        ))
    }

    fn excuse_release(&self, baseline: &Baseline, found: &mut Findings) -> Option<String> {
        if baseline.is_of_this_release() || (found.groups.is_empty() && found.suspicions.is_empty())
        {
            return None;
        }
        let path = self.file.display();
        let inventory = Some(&baseline.inventory).filter(|inventory| !inventory.0.is_empty());
        let stored = inventory.map(|inventory| OldLines::of(inventory, self.scanned));
        let Some(old_lines) = stored.as_ref().or_else(|| self.lines_from_git()) else {
            return Some(format!(
                "{path} was written by an earlier release, and git cannot tell what code there was then. \
                 This release finds more, so some of these findings may be in old code; to accept them \
                 all, run with --write-baseline {path}"
            ));
        };
        let counts = self.drop_old(found, |position| old_lines.has(position))?;
        Some(format!(
            "this release finds more than the earlier release that wrote {path}, in code that was \
             already there ({counts}). Those do not fail the run. Scan \
             without the baseline to see them, or accept them with --write-baseline {path}"
        ))
    }

    /// Tells how many findings it dropped, if any.
    fn drop_old(&self, found: &mut Findings, is_old: impl Fn(usize) -> bool) -> Option<String> {
        let Findings { groups, suspicions, .. } = found;
        let members = groups.iter().flat_map(CloneGroup::members);
        let spans = Span::union(members.map(|member| member.span.hull(member.matched)).collect());
        let min_len = self.workspace.options.settings.min_len;
        let mut fresh = Fresh::new(&self.scanned.corpus, spans.clone(), min_len);
        fresh.subtract(&spans, spans.iter().flat_map(|span| span.range()).map(&is_old).collect());
        let before = (groups.len(), suspicions.len());
        fresh.keep_new(groups);
        suspicions.retain(|suspicion| !is_old(suspicion.token.start()));
        let (groups, suspects) = (before.0 - groups.len(), before.1 - suspicions.len());
        (groups + suspects > 0).then(|| format!("groups: {groups}, suspects: {suspects}"))
    }

    fn lines_from_git(&self) -> Option<&OldLines<'a>> {
        let read = || Some(OldLines::of(&self.inventory_from_git()?, self.scanned));
        self.from_git.get_or_init(read).as_ref()
    }

    /// The source files of the commit that last changed the baseline, if that is how it still is.
    fn inventory_from_git(&self) -> Option<Inventory> {
        let Workspace { options, folder, .. } = self.workspace;
        let Scanned { git, scope, corpus, reading, .. } = self.scanned;
        let whole = real_path(folder.join(self.file)).ok().filter(|_| scope.in_git())?;
        let path = whole.strip_prefix(&scope.root).ok()?;
        let committed =
            git.read_blob(&git.blob_at("HEAD", &path_text(path))?, u64::MAX).ok()?.ok()?;
        if Text::decode(committed)?.checksum() != Text::read(&whole)?.checksum() {
            return None;
        }
        let items = git.tree(&git.last_edit_of(path.to_str()?)?).ok()?;
        let languages = corpus.languages_by_path();
        let language_of = language_finder(&options.selection).ok()?;
        let language = |item: &Item| {
            let by_name = || language_of(&item.path, &[]);
            languages.get(&*path_text(&item.path)).copied().or_else(by_name)
        };
        let sources: Vec<_> =
            items.iter().filter_map(|item| Some((item, language(item)?))).collect();
        let ids: Vec<_> = sources.iter().map(|(item, _)| &item.id).collect();
        let mut blobs = git.read_blobs(&ids, options.selection.max_file_size);
        let mut inventory = Inventory::default();
        for (item, language) in &sources {
            // A partial clone may lack some.
            let text = blobs.next()?.ok().and_then(|bytes| reading.decode(bytes, language));
            text.iter().for_each(|text| inventory.add(path_text(&item.path), text.as_str()));
        }
        Some(inventory)
    }
}

/// For each file that was read, its lines that count, each with whether it is old.
struct OldLines<'a> {
    scanned: &'a Scanned,
    by_file: FxHashMap<FileId, Vec<(u32, bool)>>,
}

impl<'a> OldLines<'a> {
    fn of(inventory: &Inventory, scanned: &'a Scanned) -> Self {
        let (mut inventory, counts) = (inventory.clone(), may_have_moved(scanned));
        inventory.0.retain(|path, _| counts(path));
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
