//! Loads a repository as it is now, together with what its changed files were before.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::clones::baseline::Baseline;
use crate::clones::suspects::Suspicion;
use crate::clones::{Fresh, Sketch};
use crate::corpus::{Corpus, Loaded, Span};
use crate::progress::Progress;
use crate::report::Scanned;
use crate::scan::loader;
use crate::source::{
    Git, Listing, ObjectId, Origin, Scope, Snapshot, is_work_tree, list_files, path_text,
};
use crate::{Changes, Error, Options};

/// A token counts as changed when this many around it, on either side, are new as a whole.
const CONTEXT: usize = 4;

pub(crate) struct Changed {
    /// The files to report on: they differ from every parent.
    pub files: Vec<Span>,
    parents: Vec<Parent>,
}

struct Parent {
    /// Its version of the files that have since been changed or removed.
    before: Corpus,
    /// Today's files that it lacks or has otherwise.
    after: Vec<Span>,
}

pub(crate) fn load_changes(
    changes: &Changes,
    options: &Options,
    progress: &dyn Progress,
) -> Result<(Scanned, Changed), Error> {
    progress.start("listing", 0);
    let selection = &options.selection;
    let named = Scope::of(&selection.paths)?;
    if !named.in_git {
        let root = &named.shown_root;
        return Err(Error::new(format!(
            "--staged and --since need a git repository, and {root} is not in one"
        )));
    }
    let (scope, git) = (named.widened(), Git::new(&named.root));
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
    let loader = loader(&git, options, progress)?;
    let (loaded, ids): (Vec<Loaded>, Vec<ObjectId>) =
        loader.load(entries, &mut skipped).into_iter().unzip();
    let mut now: FxHashMap<String, ObjectId> =
        loaded.iter().map(|file| file.path.clone()).zip(ids).collect();
    progress.start("encoding", 0);
    let corpus = Corpus::of(loaded)?;
    // A submodule's files are there to compare with, but its changes are its own business.
    for file in &corpus.files {
        if let Origin::Disk(path) = &file.origin
            && path.ancestors().skip(1).take_while(|folder| *folder != scope.root).any(is_work_tree)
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
            loader.load(entries, &mut Vec::new()).into_iter().map(|(file, _)| file).collect();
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
        let is_named = selection.paths.is_empty() || named.contains(&named.root.join(&file.path));
        is_named
            && !file.span.is_empty()
            && parents.iter().all(|parent| parent.after.binary_search(&file.span).is_ok())
    });
    let changed = Changed { files: files.map(|file| file.span).collect(), parents };
    drop(loader);
    Ok((Scanned { scope, git, corpus, skipped, unsupported }, changed))
}

impl Changed {
    /// The tokens that no parent has, and that the baseline does not accept in their own file.
    pub fn fresh<'a>(
        &self,
        corpus: &'a Corpus,
        min_len: u32,
        baseline: Option<&Baseline>,
    ) -> Fresh<'a> {
        let mut fresh = Fresh::new(corpus, self.files.clone(), min_len);
        for Parent { before, after } in &self.parents {
            let files = before.files.iter().filter(|file| !file.span.is_empty());
            let sketches: Vec<Sketch> = files.map(|file| Sketch::of(before, file.span)).collect();
            fresh.subtract(after, &sketches, true);
        }
        // Unchanged files are not laid out here, so their entries must not vouch for other files.
        if let Some(baseline) = baseline {
            fresh.subtract(&self.files, &baseline.stretches, false);
        }
        fresh
    }

    /// Keeps the suspects around which the code occurs more often than in any parent.
    pub fn keep_changed(&self, corpus: &Corpus, suspicions: &mut Vec<Suspicion>) {
        let context = |suspicion: &Suspicion| corpus.around(suspicion.position, CONTEXT);
        suspicions.retain(|s| self.files.binary_search(&corpus.file_at(s.position).span).is_ok());
        let lengths: FxHashSet<usize> = suspicions.iter().map(|s| context(s).len()).collect();
        for Parent { before, after } in &self.parents {
            let mut growth: FxHashMap<u64, isize> =
                suspicions.iter().map(|s| (corpus.content_hash(context(s)), 0)).collect();
            let now = after.iter().map(|&span| (corpus, span, 1));
            for (corpus, span, step) in now.chain(before.files.iter().map(|f| (before, f.span, -1)))
            {
                for &length in &lengths {
                    for start in span.start()..(span.end() + 1).saturating_sub(length) {
                        let hash = corpus.content_hash(Span::at(start, length));
                        growth.entry(hash).and_modify(|count| *count += step);
                    }
                }
            }
            suspicions.retain(|s| growth[&corpus.content_hash(context(s))] > 0);
        }
    }
}
