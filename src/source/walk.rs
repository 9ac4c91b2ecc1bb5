//! Lists the files on disk under the paths that the user named.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::{Itertools, izip};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::WalkDir;

use super::filter::Filter;
use super::git::{Git, Location, is_linked_worktree, is_work_tree};
use super::ignores::{Ignores, read_rules_in_tree};
use super::kinds::Kind;
use super::{Entry, Listing, Origin, Scope, SkipReason, Stamp, path_text, real_path};
use crate::{Error, Selection};

/// The system is asked about so many files at once, on all cores.
const BATCH: usize = 4096;

pub(crate) fn list_files(
    scope: &Scope,
    git: &Arc<Git>,
    selection: &Selection,
) -> Result<Listing, Error> {
    let read = |path: &Path| read_rules_in_tree(&scope.root.join(path));
    let mut walk = Walk {
        scope,
        obeys_ignores: !selection.no_ignore,
        filter: Filter::new(scope, selection, git, &read)?,
        git_folder: scope.repository.as_ref().map(Location::shared_folder),
        repositories: vec![git.clone()],
        listing: Listing::default(),
        files: Vec::new(),
        links: Vec::new(),
        ignored: FxHashSet::default(),
        buffers: FxHashMap::default(),
    };
    for target in &scope.targets {
        if target.is_dir() { walk.folder(target) } else { walk.files.push(target.clone()) }
    }
    selection.buffers.iter().try_for_each(|(file, bytes)| walk.add_buffer(file, bytes))?;
    for git in walk.repositories.clone().iter().skip(usize::from(!scope.in_git())) {
        walk.add_tracked_but_ignored(git);
    }
    if selection.tracked_only {
        let identity = |path: &Path| git.config().identity(path);
        let tracked: FxHashSet<_> = git.index()?.iter().map(|item| identity(&item.path)).collect();
        let is_named = |file: &PathBuf| scope.targets.binary_search(file).is_ok();
        walk.files
            .retain(|file| is_named(file) || tracked.contains(&identity(scope.relative(file))));
    }
    Ok(walk.finish())
}

struct Walk<'a> {
    scope: &'a Scope,
    obeys_ignores: bool,
    filter: Filter<'a>,
    /// It may lie in the work tree under any name.
    git_folder: Option<PathBuf>,
    /// The root, whether or not it is one, and then those inside it.
    repositories: Vec<Arc<Git>>,
    listing: Listing,
    files: Vec<PathBuf>,
    links: Vec<PathBuf>,
    ignored: FxHashSet<PathBuf>,
    buffers: FxHashMap<PathBuf, Arc<[u8]>>,
}

impl Walk<'_> {
    /// The rules that reach `top`. Naming an ignored folder lifts the rules that ignore it.
    fn ignores_above(&mut self, top: &Path) -> Ignores {
        let mut ignores = Ignores::default();
        let inside = top.ancestors().take_while(|folder| folder.starts_with(&self.scope.root));
        for folder in inside.collect::<Vec<_>>().into_iter().rev() {
            if ignores.ignores(folder, true) {
                ignores.lift();
            }
            ignores.enter(folder, self.repository_at(folder));
        }
        ignores
    }

    fn repository_at(&mut self, folder: &Path) -> Option<Arc<Git>> {
        let known = self.repositories.iter().find(|git| git.root() == folder).cloned();
        known.or_else(|| {
            let git = is_work_tree(folder).then(|| Arc::new(Git::at(Location::apart(folder))))?;
            self.repositories.push(git.clone());
            Some(git)
        })
    }

    fn folder(&mut self, top: &Path) {
        let mut ignores = self.ignores_above(top);
        let top_depth = ignores.depth();
        let mut entries = WalkDir::new(top).min_depth(1).into_iter();
        while let Some(entry) = entries.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    let path = self.scope.relative(error.path().unwrap_or(top));
                    let cause = error.io_error().map(ToString::to_string);
                    self.listing.skip(path, SkipReason::Unreadable, cause);
                    continue;
                }
            };
            ignores.leave_to(top_depth + entry.depth() - 1);
            let (path, kind) = (entry.path(), entry.file_type());
            let is_ignored = self.obeys_ignores && ignores.ignores(path, kind.is_dir());
            if is_ignored {
                self.ignored.insert(path.into());
            }
            if kind.is_dir() {
                if is_ignored || self.passes_over(path) {
                    entries.skip_current_dir();
                } else {
                    ignores.enter(path, self.repository_at(path));
                }
            } else if !is_ignored {
                if kind.is_symlink() { &mut self.links } else { &mut self.files }.push(path.into());
            }
        }
    }

    fn passes_over(&mut self, folder: &Path) -> bool {
        let relative = self.scope.relative(folder);
        let is_gits = folder.ends_with(".git") || self.git_folder.as_deref() == Some(folder);
        if is_gits || self.filter.excludes(relative, true) {
            return true;
        }
        if self.obeys_ignores && self.scope.in_git() && is_linked_worktree(folder) {
            self.listing.skip(relative, SkipReason::Vendored, Some("a linked worktree".into()));
            return true;
        }
        let holds_packages = self.filter.is_package_folder(relative);
        if holds_packages {
            self.listing.skip(relative, SkipReason::Vendored, None);
        }
        holds_packages
    }

    /// A buffer without a file is listed if the walk would have met that file.
    fn add_buffer(&mut self, file: &Path, bytes: &Arc<[u8]>) -> Result<(), Error> {
        let resolved = self.scope.resolve(file);
        let file = resolved.ok_or_else(|| Error::at("use", file, "it names no file"))?;
        let folders = || file.ancestors().skip(1);
        let ignores = self.ignores_above(folders().find(|it| it.is_dir()).unwrap_or(&file));
        let is_ignored = ignores.ignores(&file, false)
            || folders()
                .take_while(|it| !it.is_dir())
                .any(|missing| ignores.ignores(missing, true))
            || file.ancestors().any(|above| self.ignored.contains(above));
        if self.scope.contains(&file) && !(self.obeys_ignores && is_ignored) {
            self.files.push(file.clone());
        }
        self.buffers.insert(file, bytes.clone());
        Ok(())
    }

    /// Ignore rules do not apply to what git tracks.
    fn add_tracked_but_ignored(&mut self, git: &Git) {
        let identity = |path: &Path| git.config().identity(path);
        let inside = self.ignored.iter().filter_map(|path| path.strip_prefix(git.root()).ok());
        let ignored: FxHashSet<Vec<u8>> = inside.map(identity).collect();
        if ignored.is_empty() {
            return;
        }
        let tracked = git.index().unwrap_or_else(|cause| {
            let place = path_text(git.root());
            self.listing.warnings.push(format!(
                "cannot tell which files {place} tracks, so all that match an ignore rule are left \
                 out; --no-ignore scans them. The cause: {cause}"
            ));
            Vec::new()
        });
        let is_ignored =
            |path: &Path| path.ancestors().any(|above| ignored.contains(&identity(above)));
        let files = tracked
            .iter()
            .filter(|item| is_ignored(&item.path))
            .map(|item| git.root().join(&item.path));
        self.files.extend(files.filter(|file| {
            self.scope.contains(file)
                && file.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
        }));
    }

    fn finish(mut self) -> Listing {
        let mut files = std::mem::take(&mut self.files);
        files.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
        files.dedup();
        let (scope, languages) = (self.scope, &self.filter.languages);
        let by_name = |file: &PathBuf| languages.kind_by_name(scope.relative(file));
        let kinds: Vec<_> = files.par_iter().with_min_len(64).map(by_name).collect();
        let entries = files.iter().zip(kinds);
        let entries =
            Vec::from_iter(entries.filter_map(|(it, kind)| Some((it, self.entry(it, kind)?))));
        let mut seen = FxHashSet::default();
        for batch in &entries.into_iter().chunks(BATCH) {
            let (files, entries): (Vec<_>, Vec<_>) = batch.unzip();
            let found: Vec<_> = files.par_iter().with_min_len(64).map(fs::metadata).collect();
            for (file, entry, metadata) in izip!(files, entries, found) {
                self.admit(self.scope.relative(file), entry, metadata, &mut seen);
            }
        }
        std::mem::take(&mut self.links).iter().for_each(|link| self.link(link));
        Listing { unused_excludes: self.filter.unused_excludes(), ..self.listing }
    }

    /// `None` unless it is in a language that is read.
    fn entry(&mut self, file: &Path, by_name: Option<Kind>) -> Option<Entry> {
        let path = self.scope.relative(file);
        if self.filter.excludes(path, false) {
            return None;
        }
        let buffer = self.buffers.get(file).cloned();
        let origin = buffer.map_or_else(|| Origin::Disk(file.into()), Origin::Memory);
        let head = || origin.head(&self.repositories[0], u64::MAX);
        match by_name.unwrap_or_else(|| self.filter.languages.kind_by_head(path, &head())) {
            Kind::Known(language) => {
                return Some(Entry::unfiltered(path_text(path), origin, language));
            }
            Kind::Unsupported(extension) => self.listing.count_unsupported(extension),
            Kind::Other => {}
        }
        None
    }

    fn admit(
        &mut self,
        path: &Path,
        entry: Entry,
        metadata: io::Result<Metadata>,
        seen: &mut FxHashSet<(u64, u64)>,
    ) {
        if let Origin::Memory(bytes) = &entry.origin {
            let size = bytes.len() as u64;
            return self.filter.admit(path, Entry { size, ..entry }, &mut self.listing);
        }
        match metadata {
            Err(error) => self.listing.skip(path, SkipReason::Unreadable, Some(error.to_string())),
            Ok(metadata) if !metadata.is_file() => {
                self.listing.skip(path, SkipReason::NotAFile, None)
            }
            Ok(metadata) if hard_link_identity(&metadata).is_some_and(|id| !seen.insert(id)) => {}
            Ok(metadata) => {
                let stamp = Some(Stamp::of(&metadata));
                let found = Entry { size: metadata.len(), stamp, ..entry };
                self.filter.admit(path, found, &mut self.listing);
            }
        }
    }

    /// Links are not followed. One that leads out of the scan is worth a mention.
    fn link(&mut self, link: &Path) {
        let path = self.scope.relative(link);
        let could_hold_code =
            link.is_dir() || matches!(self.filter.languages.kind(path, Vec::new), Kind::Known(_));
        if !could_hold_code || self.filter.excludes(path, link.is_dir()) {
            return;
        }
        match real_path(link) {
            Ok(target) if self.scope.contains(&target) => {}
            Ok(_) => self.listing.skip(path, SkipReason::Symlink, None),
            Err(error) => self.listing.skip(path, SkipReason::Unreadable, Some(error.to_string())),
        }
    }
}

#[cfg(unix)]
fn hard_link_identity(metadata: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    (metadata.nlink() > 1).then(|| (metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn hard_link_identity(_: &Metadata) -> Option<(u64, u64)> {
    None
}
