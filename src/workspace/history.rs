//! Reads git's history for the ranking, through the cache.

use super::Workspace;
use crate::corpus::{Cache, EntryKind, Scanned};
use crate::rank::History;
use crate::source::logged;

impl Workspace<'_> {
    /// Empty where git cannot tell, as without a commit or in a clone without trees.
    pub(super) fn history(&self, Scanned { git, corpus, scope, .. }: &Scanned) -> History {
        if !scope.in_git() {
            return History::default();
        }
        self.progress.start("history", 0);
        let Ok(Some(id)) = git.history_id() else { return History::default() };
        let cache = self.cache_folder().and_then(|folder| Cache::open(&folder).ok()?);
        let (key, mut buffer) = (format!("history {id}"), Vec::new());
        if let Some(log) =
            cache.as_ref().and_then(|cache| cache.read(EntryKind::Tokens, &key, &mut buffer))
        {
            return History::of(corpus, &logged(log), cache);
        }
        let Ok(log) = git.main_line(History::MOST_COMMITS) else { return History::default() };
        cache.iter().for_each(|cache| cache.write(EntryKind::Tokens, &key, &log));
        History::of(corpus, &logged(&log), cache)
    }
}
