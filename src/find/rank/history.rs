//! The commits that changed each scanned file.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::corpus::{Cache, Corpus, EntryKind, FileId, Scanned, Workspace};
use crate::source::logged;
use crate::source::{Logged, ObjectId, PathChange};

/// A commit to more source files is a sweep, such as a reformatting, and says nothing of any one.
const MOST_FILES: usize = 20;
const THREE_YEARS: i64 = 1096 * 24 * 3600;

#[derive(Default)]
pub(crate) struct History {
    /// The latest first.
    pub commits: Vec<Commit>,
    /// In the order of `commits`.
    by_file: FxHashMap<FileId, Vec<Step>>,
    pub(super) cache: Option<Cache>,
}

#[derive(Clone, Default)]
pub(crate) struct Commit {
    pub id: String,
    pub date: String,
    pub subject: String,
    pub is_merge: bool,
    pub is_sweep: bool,
}

/// What a commit did to one file.
#[derive(Clone)]
pub(super) struct Step {
    pub commit: usize,
    /// `None` if it made the file.
    pub before: Option<ObjectId>,
    pub after: ObjectId,
}

impl History {
    /// Empty where git cannot tell, as without a commit or in a clone without trees.
    pub fn read(workspace: Workspace, Scanned { git, corpus, scope, .. }: &Scanned) -> History {
        workspace.progress.start("history", 0);
        let id = scope.in_git().then(|| git.history_id().ok()).flatten().flatten();
        let Some(key) = id.map(|id| format!("history {id}")) else { return History::default() };
        let cache = workspace.cache_folder().and_then(|folder| Cache::open(&folder).ok()?);
        let mut buffer = Vec::new();
        if let Some(log) =
            cache.as_ref().and_then(|it| it.read(EntryKind::Tokens, &key, &mut buffer))
        {
            return History::of(corpus, &logged(log), cache);
        }
        let Ok(log) = git.main_line(History::MOST_COMMITS) else { return History::default() };
        cache.iter().for_each(|cache| cache.write(EntryKind::Tokens, &key, &log));
        History::of(corpus, &logged(&log), cache)
    }

    pub const MOST_COMMITS: usize = 3000;

    pub fn of(corpus: &Corpus, log: &[Logged], cache: Option<Cache>) -> History {
        let paths = corpus.files.iter().enumerate();
        // Each file under the path that it had at the time.
        let mut ids =
            FxHashMap::from_iter(paths.map(|(id, file)| (file.path.as_bytes(), FileId(id))));
        let mut history = History { cache, ..History::default() };
        for commit in log.iter().take_while(|commit| log[0].seconds - commit.seconds <= THREE_YEARS)
        {
            let (mut steps, mut moves) = (Vec::new(), Vec::new());
            for &PathChange { path, mut before, after, .. } in &commit.changes {
                let (Some(&file), Some(after)) = (ids.get(path), after) else { continue };
                if before.is_none() {
                    let origin = origin_of(path, after, commit);
                    before = origin.map(|(_, blob)| blob);
                    moves.push((path, origin.map(|(path, _)| (path, file))));
                }
                let (before, after) =
                    (before.map(|id| ObjectId(id.into())), ObjectId(after.into()));
                steps.push((file, Step { commit: history.commits.len(), before, after }));
            }
            for (path, origin) in moves {
                ids.remove(path);
                ids.extend(origin);
            }
            let (id, date, subject) =
                (commit.id.into(), commit.date.into(), commit.subject.to_string());
            history.add(
                Commit { id, date, subject, is_merge: commit.is_merge, is_sweep: false },
                steps,
            );
        }
        history
    }

    fn add(&mut self, commit: Commit, steps: Vec<(FileId, Step)>) {
        self.commits.push(Commit { is_sweep: steps.len() > MOST_FILES, ..commit });
        steps.into_iter().for_each(|(file, step)| self.by_file.entry(file).or_default().push(step));
    }

    pub(super) fn steps(&self, file: FileId) -> &[Step] {
        self.by_file.get(&file).map_or(&[], Vec::as_slice)
    }
}

/// The path and blob of a file that a commit removed, and that has the content or else about the name of one
/// that it added. Git's own guess at renames would have to read every such file.
fn origin_of<'a>(added: &[u8], blob: &str, commit: &Logged<'a>) -> Option<(&'a [u8], &'a str)> {
    fn name(path: &[u8]) -> Option<&[u8]> {
        path.rsplit(|&byte| byte == b'/').next()
    }
    let removed = commit.changes.iter().filter(|change| change.after.is_none());
    let removed = removed.filter_map(|change| Some((change.path, change.before?)));
    let namesakes = removed.clone().filter(|(path, _)| {
        name(path)
            .zip(name(added))
            .is_some_and(|(old, new)| new.ends_with(old) || old.ends_with(new))
    });
    removed.clone().find(|&(_, before)| before == blob).or_else(|| namesakes.exactly_one().ok())
}
