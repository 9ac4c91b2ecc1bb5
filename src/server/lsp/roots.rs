//! The folders that are served, which the editor may change at any time.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use lsp_types::{Url, WorkspaceFoldersChangeEvent};

use super::client::Client;
use super::messages::{Told, warn};
use super::reviewer::Reviewer;
use super::schedule::Watch;
use crate::server::{Configure, Folder};

pub(super) struct Root {
    /// As the editor names it.
    pub named: PathBuf,
    /// Only the thread that reviews files locks it.
    pub reviewer: Arc<Mutex<Reviewer>>,
    pub watch: Watch,
    pub told: Told,
}

pub(super) struct Roots {
    /// By their paths without links.
    pub by_path: BTreeMap<PathBuf, Root>,
    configure: Configure,
    are_on_command_line: bool,
    has_told_of_none: bool,
}

impl Roots {
    /// `paths`, or else the editor's folders. Some editors send only `rootUri` or `rootPath`.
    pub fn new(paths: &[PathBuf], client: &Client, configure: Configure) -> Roots {
        let (by_path, are_on_command_line) = (BTreeMap::new(), !paths.is_empty());
        let mut roots = Roots { by_path, configure, are_on_command_line, has_told_of_none: false };
        match (&client.workspace_folders, &client.root_uri) {
            _ if are_on_command_line => paths.iter().for_each(|path| roots.add(path)),
            (Some(folders), _) if !folders.is_empty() => {
                folders.iter().for_each(|folder| roots.add_address(&folder.uri))
            }
            (_, Some(uri)) => roots.add_address(uri),
            _ => {
                let path = client.root_path.iter().filter(|path| !path.is_empty());
                path.for_each(|path| roots.add(path.as_ref()))
            }
        }
        roots
    }

    pub fn change(&mut self, event: WorkspaceFoldersChangeEvent) {
        if !self.are_on_command_line {
            let removed =
                Vec::from_iter(event.removed.iter().filter_map(|it| it.uri.to_file_path().ok()));
            self.by_path.retain(|_, root| !removed.contains(&root.named));
            event.added.iter().for_each(|folder| self.add_address(&folder.uri));
        }
    }

    fn add_address(&mut self, uri: &Url) {
        match uri.to_file_path().ok() {
            Some(path) => self.add(&path),
            None => warn(&format!("cannot serve {}: it is not on this machine", uri.as_str())),
        }
    }

    fn add(&mut self, named: &Path) {
        let folder = match Folder::open(named, self.configure.clone()) {
            Ok(folder) => folder,
            Err(error) => return warn(&error.to_string()),
        };
        self.by_path.entry(folder.path.clone()).or_insert_with(|| Root {
            named: named.into(),
            reviewer: Arc::new(Reviewer::new(folder).into()),
            watch: Watch::new(),
            told: Told::default(),
        });
    }

    /// The innermost that holds a file.
    pub fn of(&self, file: &Path) -> Option<(&PathBuf, &Root)> {
        self.by_path.iter().rfind(|(folder, _)| file.starts_with(folder))
    }

    pub fn tell_if_none(&mut self) {
        if self.by_path.is_empty() && !std::mem::replace(&mut self.has_told_of_none, true) {
            warn(
                "no folder is open, so nothing is checked; open one, or start `clonefind --lsp FOLDER`",
            );
        }
    }
}
