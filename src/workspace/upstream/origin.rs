//! Opens the upstream repository, and reads versions of its files.

use std::cmp::Reverse;
use std::path::Path;

use rustc_hash::FxHashSet;

use crate::Error;
use crate::bugs::upstream::Copies;
use crate::corpus::Corpus;
use crate::source::{
    Entry, Git, Item, ObjectId, Origin, Revision, language_of, path_text, real_path,
};
use crate::workspace::Workspace;
use crate::workspace::load::Versions;

/// The fork's renames are learned from copied files of about this many tokens in all.
const TOKENS_TO_LEARN_FROM: usize = 150_000;
/// Those are looked for this many at a time, and no further than the second once there are some.
const FILES_AT_A_TIME: usize = 32;
const FILES_TO_TRY: usize = 128;

pub(super) struct Upstream {
    pub name: String,
    pub git: Git,
    pub has_range: bool,
    /// The last commit of the range.
    pub tip: String,
    /// The latest first.
    pub revisions: Vec<Revision>,
    /// The source files from before the range, or without one the latest.
    pub files: Vec<Entry>,
}

impl Upstream {
    pub fn open(workspace: &Workspace, repository: &Path) -> Result<Upstream, Error> {
        let problem = |what: &str| Error::at("use the upstream", repository, what);
        let folder = real_path(workspace.folder.join(repository))
            .map_err(|error| problem(&format!("{error}; it has to be a clone on this machine")))?;
        let git =
            Git::open(&folder).ok_or_else(|| problem("it is not the top of a git repository"))?;
        let range = workspace.options.audit.as_deref().filter(|range| !range.is_empty());
        git.commit("HEAD")?
            .or(range.map(String::from))
            .ok_or_else(|| problem("it has no commits"))?;
        let revisions = git.revisions(range.unwrap_or("HEAD"), None)?;
        let tip = git.tip_of(range.unwrap_or("HEAD"))?;
        let tip = tip.ok_or_else(|| problem("that range has no commits; write it as OLD..NEW"))?;
        let oldest =
            revisions.last().filter(|_| range.is_some()).map(|oldest| format!("{}^", oldest.id));
        let start =
            oldest.map(|parent| git.commit(&parent)).transpose()?.flatten().unwrap_or(tip.clone());
        let mut upstream = Upstream {
            name: path_text(repository),
            git,
            has_range: range.is_some(),
            tip,
            revisions,
            files: Vec::new(),
        };
        let items =
            upstream.git.tree(&start).map_err(|error| upstream.lacking(&error.to_string()))?;
        let entry = |Item { path, id, .. }: &Item| Upstream::entry(workspace, path, id);
        upstream.files = items.iter().filter_map(entry).collect();
        Ok(upstream)
    }

    /// `None` for a file that is no source.
    pub fn entry(workspace: &Workspace, path: &Path, id: &ObjectId) -> Option<Entry> {
        let language = language_of(path, &[], &workspace.options.selection).ok()??;
        Some(Entry::unfiltered(path_text(path), Origin::Blob(id.clone()), language))
    }

    /// A version that cannot be read is left out.
    pub fn load(&self, workspace: &Workspace, mut entries: Vec<Entry>) -> Result<Versions, Error> {
        let mut seen = FxHashSet::default();
        let is_first = |entry: &Entry| match &entry.origin {
            Origin::Blob(id) => seen.insert((entry.path.clone(), id.0.clone())),
            _ => false,
        };
        entries.retain(is_first);
        workspace.load_versions(&self.git, entries)
    }

    /// Some of the files that were copied. It is an error if there is none.
    pub fn sample(
        &self,
        workspace: &Workspace,
        tree: &Corpus,
        copies: &Copies,
    ) -> Result<Corpus, Error> {
        let name = |path: &str| path.rsplit('/').next().unwrap_or_default().to_owned();
        let names = FxHashSet::from_iter(tree.files.iter().map(|file| name(&file.path)));
        let edited =
            self.revisions.iter().filter(|_| self.has_range).flat_map(|revision| &revision.edited);
        let edited = FxHashSet::from_iter(edited.map(|(path, _)| path_text(path)));
        let mut files = self.files.clone();
        files.sort_by_cached_key(|file| {
            Reverse((names.contains(&name(&file.path)), edited.contains(&file.path)))
        });
        let (mut sample, mut tokens, mut is_readable) = (Vec::new(), 0, files.is_empty());
        for (entries, number) in files.chunks(FILES_AT_A_TIME).zip(0..) {
            if tokens >= TOKENS_TO_LEARN_FROM
                || (tokens > 0 && number * FILES_AT_A_TIME >= FILES_TO_TRY)
            {
                break;
            }
            workspace.progress.check()?;
            let mut loaded = Vec::from_iter(self.load(workspace, entries.into())?.into_values());
            loaded.sort_by_key(|file| entries.iter().position(|entry| entry.path == file.path));
            let corpus = Corpus::in_order(loaded.clone())?;
            is_readable |= !loaded.is_empty();
            for (file, loaded) in corpus.files.iter().zip(loaded) {
                if tokens < TOKENS_TO_LEARN_FROM && copies.of_file(&corpus, file).is_some() {
                    tokens += file.span.len();
                    sample.push(loaded);
                }
            }
        }
        match (sample.is_empty(), is_readable) {
            (false, _) => Corpus::of(sample),
            (true, false) => Err(self.lacking("none of its source files can be read")),
            (true, true) => Err(Error::new(format!(
                "this tree has nothing in common with {}: no source file here is a copy of one there; check both paths, and what --exclude and .gitignore leave out",
                self.name
            ))),
        }
    }

    fn lacking(&self, cause: &str) -> Error {
        let remedy = "it is a partial clone, and nothing is fetched here; run `git fetch --refetch --no-filter` in it";
        Error::at(
            "use the upstream",
            Path::new(&self.name),
            if self.git.is_partial_clone() { remedy } else { cause },
        )
    }
}
