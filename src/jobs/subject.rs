//! The code that a scan is about, and the reading of just those files that bear on it.

use std::path::{Path, PathBuf};

use super::{Tree, tables};
use crate::corpus::{Corpus, File, Loaded, Loader, Scanned, Span, Workspace};
use crate::find::clones::questions_about;
use crate::find::index::{Question, load_chosen};
use crate::gate::{
    Before, Changed, Parent, blind_spots, is_in_submodule, refuse_unsearched, warn_of_all_skipped,
    warn_of_skipped,
};
use crate::port::{Change, twins};
use crate::source::{Entry, LARGEST_SIZE_LIMIT, ObjectId, Origin, Scope};
use crate::{Error, Options};

#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Tree,
    /// What the changes add.
    Changes,
    /// All files below these paths from the root.
    Files(&'a [PathBuf]),
    /// All of this file, which is open in an editor. Outside git, its saved version is its parent.
    Buffer(&'a str),
}

impl<'a> Subject<'a> {
    pub fn of(options: &'a Options) -> Subject<'a> {
        match (&options.changes, &options.focus[..]) {
            (Some(_), _) => Subject::Changes,
            (None, []) => Subject::Tree,
            (None, paths) => Subject::Files(paths),
        }
    }

    fn names(self, path: &str) -> bool {
        match self {
            Subject::Tree | Subject::Changes => false,
            Subject::Files(paths) => paths.iter().any(|above| Path::new(path).starts_with(above)),
            Subject::Buffer(own) => own == path,
        }
    }

    /// The files in which findings are sought.
    pub fn files(self, corpus: &Corpus, changed: Option<&Changed>) -> Vec<Span> {
        match (self, changed) {
            (Subject::Buffer(path), _) => {
                Vec::from_iter(corpus.file_named(path).map(|file| file.span))
            }
            (_, Some(changed)) => changed.files.clone(),
            (_, None) => corpus.files.iter().map(|file| file.span).collect(),
        }
    }

    /// Also gives what the changed files were before, and warns of what could not be read.
    pub fn read(
        self,
        workspace: Workspace,
        tree: &Tree,
    ) -> Result<(Scanned, Option<Changed>), Error> {
        let (mut scanned, changed) = match self {
            Subject::Tree => (tree.load(workspace, |_| true, Corpus::of)?, None),
            _ => self.read_around(workspace, tree)?,
        };
        match (self, &tree.states) {
            (Subject::Changes, Some(states)) => {
                let is_own = |path: &str| {
                    workspace.options.selection.paths.is_empty() || tree.is_named(path)
                };
                refuse_unsearched(&scanned, |path| {
                    states.differs_from_parent(path) && is_own(path)
                })?;
                warn_of_skipped(&mut scanned, |_| false);
            }
            (Subject::Buffer(path), _) => warn_of_skipped(&mut scanned, |file| file.path == path),
            _ if workspace.options.baseline.is_some() || workspace.options.is_hook => {
                warn_of_all_skipped(&mut scanned)
            }
            _ => {}
        }
        scanned.warnings.extend(blind_spots(&scanned.corpus, changed.as_ref()));
        Ok((scanned, changed))
    }

    /// Reads the subject, what has changed, and the files in which the index expects their copies.
    fn read_around(
        self,
        workspace: Workspace,
        tree: &Tree,
    ) -> Result<(Scanned, Option<Changed>), Error> {
        let (entries, mut skipped) = (tree.entries(workspace), tree.listing.skipped.clone());
        let (first, others): (Vec<Entry>, Vec<Entry>) = entries.into_iter().partition(|entry| {
            self.names(&entry.path)
                || tree.states.as_ref().is_some_and(|states| states.may_have_changed(entry))
        });
        let (loader, selection) = (tree.loader(workspace)?, &workspace.options.selection);
        let first = loader.load_with_ids(first, &mut skipped)?;
        // An old version counts however large it was.
        let loader = loader.up_to(LARGEST_SIZE_LIMIT);
        let parents = match (&tree.states, self) {
            (Some(states), _) => {
                states.check_skipped(&tree.listing.entries, &skipped)?;
                Some(states.load_parents(&tree.scope, selection, &first, &skipped, &loader)?)
            }
            (None, Subject::Buffer(_)) => Some(vec![saved_versions(&tree.scope, &first, &loader)?]),
            (None, _) => None,
        };
        let loader = loader.up_to(selection.max_file_size);
        let assemble = |loaded: Vec<Loaded>| {
            workspace.progress.start("encoding", 0);
            let corpus = Corpus::of(loaded)?;
            let changed =
                parents.as_ref().map(|parents| self.changed(workspace, tree, &corpus, parents));
            Ok::<_, Error>((corpus, changed))
        };

        let mut loaded: Vec<Loaded> = first.into_iter().map(|(file, _)| file).collect();
        let old = parents.iter().flatten().flat_map(|parent| &parent.corpus.files);
        let first_paths = loaded.iter().map(|file| &*file.path).chain(old.map(|file| &*file.path));
        let first_paths = Vec::from_iter(first_paths);
        let (mirrored, others) = tables::part_mirrored(workspace, tree, &first_paths, others)?;
        if !others.is_empty() {
            // Only the subject's own tokens can tell which other files to read. Those files then
            // shift its positions, so this small corpus cannot be kept.
            let (own, changed) = assemble(loaded.clone())?;
            let questions = self.questions(workspace.options, &own, changed.as_ref());
            loaded.extend(load_chosen(&loader, &others, &questions, &mut skipped)?);
            tree.states.iter().try_for_each(|states| states.check_skipped(&others, &skipped))?;
        }
        loaded.extend(loader.load(mirrored, &mut skipped)?);
        let (corpus, changed) = assemble(loaded)?;
        Ok((tree.scanned(workspace, corpus, skipped)?, changed))
    }

    /// What the index is asked, to choose the files that may hold the subject's clones and twins.
    fn questions<'q>(
        self,
        options: &'q Options,
        own: &'q Corpus,
        changed: Option<&'q Changed>,
    ) -> Vec<Box<dyn Question + 'q>> {
        let settings = &options.settings;
        let spans: Vec<Span> = match (self, changed) {
            (Subject::Changes, Some(changed)) => {
                changed.fresh(own, settings.min_len).spans_worth_searching()
            }
            _ => own
                .files
                .iter()
                .filter(|file| self.names(&file.path))
                .map(|file| file.span)
                .collect(),
        };
        let mut questions = questions_about(own, &spans, settings, options.selection.skip_tests);
        if let Some((before, gone)) = changed
            .filter(|_| matches!(self, Subject::Changes))
            .and_then(|it| it.gone(own, settings))
        {
            questions.extend(questions_about(
                before,
                &gone,
                settings,
                options.selection.skip_tests,
            ));
        }
        let change =
            changed.filter(|_| !options.no_twins).and_then(|changed| Change::of(own, changed));
        questions.extend(change.iter().flat_map(|change| twins::questions(change, settings)));
        questions
    }

    fn changed(
        self,
        workspace: Workspace,
        tree: &Tree,
        corpus: &Corpus,
        parents: &[Before],
    ) -> Changed {
        let parent = |before: &Before| Parent::new(before.corpus.clone(), corpus, &before.lacks);
        let parents: Vec<Parent> = parents.iter().map(parent).collect();
        let is_asked_about = |file: &File| match self {
            Subject::Changes => {
                workspace.options.selection.paths.is_empty() || tree.is_named(&file.path)
            }
            _ => self.names(&file.path),
        };
        let files = corpus.files.iter().filter(|file| {
            !file.span.is_empty()
                && parents.iter().all(|parent| parent.after.binary_search(&file.span).is_ok())
                && is_asked_about(file)
                && !is_in_submodule(&file.origin, &tree.scope)
        });
        Changed { files: files.map(|file| file.span).collect(), parents }
    }
}

fn saved_versions(
    scope: &Scope,
    buffers: &[(Loaded, ObjectId)],
    loader: &Loader,
) -> Result<Before, Error> {
    let saved = |(file, _): &(Loaded, _)| {
        let path = Some(scope.root.join(&file.path))
            .filter(|path| path.symlink_metadata().is_ok_and(|found| found.is_file()))?;
        Some(Entry::unfiltered(file.path.clone(), Origin::Disk(path), file.language))
    };
    let loaded = loader.load(buffers.iter().filter_map(saved).collect(), &mut Vec::new())?;
    let corpus = Corpus::of(loaded)?.into();
    Ok(Before { corpus, lacks: buffers.iter().map(|(file, _)| file.path.clone()).collect() })
}
