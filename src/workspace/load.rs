//! Reads the selected files into a corpus, from the work tree or from git.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Workspace;
use crate::changes::{Changed, Parent};
use crate::corpus::{Corpus, Loaded, Scanned};
use crate::source::{
    Git, Listing, ObjectId, Origin, Snapshot, is_work_tree, list_files, path_text,
};
use crate::syntax::Language;
use crate::{Changes, Error};

impl Workspace<'_> {
    /// Reads the selected files from disk. With a `pattern`, only those of its family, and it comes last.
    pub(crate) fn load_tree(&self, pattern: Option<Loaded>) -> Result<Scanned, Error> {
        let Workspace { options, progress, .. } = *self;
        progress.start("listing", 0);
        let scope = self.scope()?;
        let listing = list_files(&scope, &options.selection)?;
        if listing.entries.is_empty()
            && listing.skipped.is_empty()
            && !options.selection.allow_empty
        {
            return Err(nothing_to_scan(&listing));
        }
        let git = Git::new(&scope);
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
        let loaded = self.loader(&git)?.load(entries, &mut skipped)?;
        progress.start("encoding", 0);
        let mut loaded: Vec<Loaded> = loaded.into_iter().map(|(file, _)| file).collect();
        Corpus::sort(&mut loaded);
        loaded.extend(pattern);
        Ok(Scanned { scope, git, corpus: Corpus::in_order(loaded)?, skipped, unsupported })
    }

    /// Reads a repository as it is now, together with what its changed files were before.
    pub(super) fn load_changes(&self, changes: &Changes) -> Result<(Scanned, Changed), Error> {
        let Workspace { options, progress, .. } = *self;
        progress.start("listing", 0);
        let selection = &options.selection;
        let named = self.scope()?;
        if !named.in_git {
            let root = &named.shown_root;
            return Err(Error::new(format!(
                "--staged and --since need a git repository, and {root} is not in one"
            )));
        }
        let (scope, git) = (named.widened(), Git::new(&named));
        let (listing, commits) = match changes {
            Changes::Staged => (
                Snapshot::of_index(&git)?.list(&git, &scope, selection, |_| true)?,
                git.next_parents()?,
            ),
            Changes::Since(reference) => {
                let (base, _) = git.merge_base(reference, "HEAD")?;
                (list_files(&scope, selection)?, vec![base])
            }
            Changes::Between(reference, tip) => {
                let (base, tip) = git.merge_base(reference, tip)?;
                let snapshot = Snapshot::of_commit(&git, &tip)?;
                (snapshot.list(&git, &scope, selection, |_| true)?, vec![base])
            }
        };
        let Listing { entries, mut skipped, unsupported } = listing;
        let loader = self.loader(&git)?;
        let (loaded, ids): (Vec<Loaded>, Vec<ObjectId>) =
            loader.load(entries, &mut skipped)?.into_iter().unzip();
        let mut now: FxHashMap<String, ObjectId> =
            loaded.iter().map(|file| file.path.clone()).zip(ids).collect();
        progress.start("encoding", 0);
        let corpus = Corpus::of(loaded)?;
        // A submodule's files are there to compare with, but its changes are its own business.
        for file in &corpus.files {
            if let Origin::Disk(path) = &file.origin
                && path
                    .ancestors()
                    .skip(1)
                    .take_while(|folder| *folder != scope.root)
                    .any(is_work_tree)
            {
                now.remove(&file.path);
            }
        }

        let mut parents = Vec::new();
        for commit in &commits {
            let snapshot = Snapshot::of_commit(&git, commit)?;
            let same = snapshot.items().iter().map(|item| (path_text(&item.path), &item.id));
            let same: FxHashSet<String> =
                same.filter(|(path, id)| now.get(path) == Some(id)).map(|(path, _)| path).collect();
            let entries = snapshot
                .list(&git, &scope, selection, |item| !same.contains(&path_text(&item.path)))?
                .entries;
            let before =
                loader.load(entries, &mut Vec::new())?.into_iter().map(|(file, _)| file).collect();
            let after = corpus
                .files
                .iter()
                .filter(|file| now.contains_key(&file.path) && !same.contains(&file.path));
            parents.push(Parent {
                before: Corpus::of(before)?,
                after: after.map(|file| file.span).collect(),
            });
        }
        let files = corpus.files.iter().filter(|file| {
            let is_named =
                selection.paths.is_empty() || named.contains(&named.root.join(&file.path));
            is_named
                && !file.span.is_empty()
                && parents.iter().all(|parent| parent.after.binary_search(&file.span).is_ok())
        });
        let changed = Changed { files: files.map(|file| file.span).collect(), parents };
        drop(loader);
        Ok((Scanned { scope, git, corpus, skipped, unsupported }, changed))
    }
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
