//! Opens the upstream repository, and follows each of its source files through the commits.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::text::Text;
use crate::corpus::{Corpus, Loader, Workspace};
use crate::source::{DEEPEN, Entry, FileChange, Git, LARGEST_SIZE_LIMIT, Origin, Revision, Stored};
use crate::source::{language_of, path_text, real_path};
use crate::syntax::Language;
use crate::{Error, Selection};

pub(crate) struct Upstream<'a> {
    pub workspace: Workspace<'a>,
    pub name: String,
    pub git: Git,
    pub has_range: bool,
    /// Whether a shallow clone lacks the commits before the first.
    pub(super) is_cut_off: bool,
    /// The oldest first. What a merge brings in comes right before it.
    pub(super) commits: Vec<Commit>,
    pub(super) files: Vec<FileHistory>,
}

pub(super) struct Commit {
    pub revision: Revision,
    /// The number of the commit that brings it to the main line, which may be itself.
    pub merge: usize,
    /// By the number of the file.
    pub changes: Vec<(usize, FileChange)>,
}

/// A file's versions on the main line, under any of its names. The first is from before all commits.
pub(super) struct FileHistory {
    pub language: &'static Language,
    pub versions: Vec<Dated>,
}

pub(super) struct Dated {
    /// How many commits it takes to get there.
    pub since: usize,
    pub file: Option<Stored>,
}

impl FileHistory {
    /// The number of the version after so many commits.
    pub fn number_at(&self, commits: usize) -> usize {
        self.versions.partition_point(|version| version.since <= commits) - 1
    }

    pub fn at(&self, commits: usize) -> Option<&Stored> {
        self.versions[self.number_at(commits)].file.as_ref()
    }

    /// The same, or else the nearest in which the file exists.
    pub fn near(&self, commits: usize) -> Option<(usize, &Stored)> {
        let all = self.versions.iter().enumerate();
        let existing = all.filter_map(|(number, version)| Some((number, version.file.as_ref()?)));
        existing.min_by_key(|(number, _)| number.abs_diff(self.number_at(commits)))
    }
}

impl<'a> Upstream<'a> {
    pub fn open(workspace: Workspace<'a>, repository: &Path) -> Result<Self, Error> {
        let problem = |what: &str| Error::at("use the upstream", repository, what);
        let folder = real_path(workspace.folder.join(repository))
            .map_err(|error| problem(&format!("{error}; it has to be a clone on this machine")))?;
        let git = Git::open(&folder).map_err(|why| problem(&why))?;
        let audit = workspace.options.audit.as_deref().filter(|range| !range.is_empty());
        let (range, has_range) = (audit.unwrap_or("HEAD"), audit.is_some());
        if !has_range && git.commit("HEAD")?.is_none() {
            return Err(problem("it has no commits"));
        }
        workspace.progress.start("history", 0);
        let lacking = |cause: Error| match git.is_partial_clone() {
            true => problem(&format!(
                "{cause}; it is a partial clone, and nothing is fetched here, so run `git fetch --refetch --no-filter` in it"
            )),
            false => cause,
        };
        if git.is_partial_clone() {
            git.check_objects(range).map_err(lacking)?;
        }
        let revisions = git.revisions(range).map_err(lacking)?;
        let parents = FxHashSet::from_iter(revisions.iter().flat_map(|one| &one.parents));
        match revisions.iter().filter(|one| !parents.contains(&one.id)).count() {
            0 => return Err(problem("that range has no commits; write it as OLD..NEW")),
            1 => {}
            _ => return Err(problem("that range has several ends; write it as OLD..NEW")),
        }
        let (is_cut_off, commits) = (!git.cut_offs(&[range])?.is_empty(), in_line(revisions));
        let (name, files) = (path_text(repository), Vec::new());
        let mut upstream = Upstream { workspace, name, git, has_range, is_cut_off, commits, files };
        if has_range && is_cut_off {
            return Err(upstream.too_shallow());
        }
        upstream.follow_files()?;
        Ok(upstream)
    }

    pub(super) fn problem(&self, what: &str) -> Error {
        Error::at("use the upstream", self.name.as_ref(), what)
    }

    pub(super) fn too_shallow(&self) -> Error {
        self.problem(&format!("it lacks commits that this tree may lack too; {DEEPEN}"))
    }

    fn follow_files(&mut self) -> Result<(), Error> {
        let first = &self.commits[self.commits[0].merge].revision;
        let tree = first.parents.first().map(|parent| self.git.tree(parent)).transpose()?;
        let tree = tree.into_iter().flatten().map(|item| FileChange {
            before: None,
            after: Some(Stored { path: path_text(&item.path), id: item.id }),
        });
        let (mut names, selection) = (Names::default(), &self.workspace.options.selection);
        for (file, change) in names.follow(tree.collect(), true, &mut self.files, selection) {
            self.files[file].versions[0].file = change.after;
        }
        for (number, commit) in self.commits.iter_mut().enumerate() {
            let changes = std::mem::take(&mut commit.revision.changes);
            // A merge within a branch shows in the merge of that branch.
            if commit.merge == number || commit.revision.parents.len() < 2 {
                commit.changes =
                    names.follow(changes, commit.merge == number, &mut self.files, selection);
            }
            for (file, change) in commit.changes.iter().filter(|_| commit.merge == number) {
                let version = Dated { since: number + 1, file: change.after.clone() };
                self.files[*file].versions.push(version);
            }
        }
        Ok(())
    }
}

/// The `revisions` come after their parents. The main line is that of first parents.
fn in_line(revisions: Vec<Revision>) -> Vec<Commit> {
    let numbers = FxHashMap::from_iter(revisions.iter().map(|one| &one.id).zip(0..));
    let first_parent = |&at: &usize| numbers.get(revisions[at].parents.first()?).copied();
    let main = FxHashSet::from_iter(std::iter::successors(Some(revisions.len() - 1), first_parent));
    // For each, the first commit of the main line that has it.
    let mut merges =
        Vec::from_iter((0..revisions.len()).map(|at| *main.get(&at).unwrap_or(&usize::MAX)));
    for (at, revision) in revisions.iter().enumerate().rev() {
        for &parent in revision.parents.iter().filter_map(|id| numbers.get(id)) {
            merges[parent] = merges[parent].min(merges[at]);
        }
    }
    let mut commits = Vec::new();
    for (_, merged) in
        &merges.into_iter().zip(revisions).sorted_by_key(|it| it.0).chunk_by(|it| it.0)
    {
        let merged = Vec::from_iter(merged);
        let merge = commits.len() + merged.len() - 1;
        commits.extend(merged.into_iter().map(|(_, revision)| Commit {
            revision,
            merge,
            changes: Vec::new(),
        }));
    }
    commits
}

/// Which file a path stands for.
#[derive(Default)]
struct Names {
    /// On the main line. A name that is gone stays, as a branch may still edit the file under it.
    main: FxHashMap<String, usize>,
    /// Those that the commits of the current branch have given.
    branch: FxHashMap<String, usize>,
}

impl Names {
    /// Gives each change to a source file with the number of that, and adds the new ones to `files`.
    fn follow(
        &mut self,
        changes: Vec<FileChange>,
        is_main: bool,
        files: &mut Vec<FileHistory>,
        selection: &Selection,
    ) -> Vec<(usize, FileChange)> {
        let language = |file: &Stored| language_of(file.path.as_ref(), &[], selection).ok()?;
        // Under a name of another language, a file is another one.
        let sources = changes.into_iter().flat_map(|FileChange { before, after }| {
            let [old, new] = [&before, &after].map(|it| Some(language(it.as_ref()?)?.index));
            let (before, after) = (old.and(before), new.and(after));
            match old == new {
                true => vec![FileChange { before, after }],
                false => {
                    vec![FileChange { before, after: None }, FileChange { before: None, after }]
                }
            }
        });
        let mut followed = BTreeMap::<usize, FileChange>::new();
        // Added files come last, as a merge may show a renamed file as one that is gone and one that is new.
        for change in sources.sorted_by_key(|change| change.before.is_none()) {
            let Some(first) = change.before.as_ref().or(change.after.as_ref()) else { continue };
            let [main, branch] =
                [&self.main, &self.branch].map(|all| all.get(&first.path).copied());
            let is_free = |file: &usize| match followed.get(file) {
                Some(change) => change.after.is_none(),
                None => files[*file].at(usize::MAX).is_none_or(|it| it.path == first.path),
            };
            let known = match (&change.before, is_main) {
                (Some(_), true) => main,
                (Some(_), false) => branch.or(main),
                (None, _) => branch.filter(is_free).or(main.filter(is_free)),
            };
            if let Some(language) = language(first).filter(|_| known.is_none()) {
                files
                    .push(FileHistory { language, versions: vec![Dated { since: 0, file: None }] });
            }
            followed.insert(known.unwrap_or(files.len() - 1), change);
        }
        let given =
            followed.iter().filter_map(|(&file, it)| Some((it.after.as_ref()?.path.clone(), file)));
        if is_main { &mut self.main } else { &mut self.branch }.extend(given);
        self.branch.retain(|_, _| !is_main);
        followed.into_iter().collect()
    }
}

/// Reads upstream's files.
pub(super) struct Reader<'a> {
    pub upstream: &'a Upstream<'a>,
    loader: Loader<'a>,
}

impl<'a> Reader<'a> {
    pub fn of(upstream: &'a Upstream<'a>) -> Result<Self, Error> {
        let loader = upstream.workspace.quiet().loader(&upstream.git)?.up_to(LARGEST_SIZE_LIMIT);
        Ok(Reader { upstream, loader })
    }

    pub fn bytes(&self, Stored { path, id }: &Stored) -> Result<Arc<[u8]>, Error> {
        let read = self.upstream.git.read_blob(id, u64::MAX);
        let read =
            read.map_err(|why| self.upstream.problem(&format!("{why}, a version of {path}")));
        Ok(read?.unwrap_or_default().into())
    }

    pub fn read(&self, file: usize, stored: &Stored) -> Result<Option<Arc<Text>>, Error> {
        self.text(&stored.path, self.upstream.files[file].language, self.bytes(stored)?)
    }

    /// `None` for what is no code, such as binary data.
    pub fn text(
        &self,
        path: &str,
        language: &'static Language,
        bytes: Arc<[u8]>,
    ) -> Result<Option<Arc<Text>>, Error> {
        let entry = Entry::unfiltered(path.into(), Origin::Memory(bytes.clone()), language);
        let corpus = Corpus::in_order(Vec::from_iter(self.loader.load_one(&entry)))?;
        Ok((!corpus.files.is_empty()).then(|| Arc::new(Text { corpus, bytes })))
    }
}
