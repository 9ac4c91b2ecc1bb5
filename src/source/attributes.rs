//! What git's attributes say of a file.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use gix_attributes::search::{MetadataCollection, Outcome};
use gix_attributes::{Search, StateRef};
use rustc_hash::FxHashMap;

use super::git::Config;
use super::ignores::read_rules;

/// Reads a file by its path from the root.
pub(super) type ReadFile<'a> = &'a dyn Fn(&Path) -> Option<Vec<u8>>;

/// Each is `None` if it is unspecified.
#[derive(Default)]
pub(super) struct Assigned {
    pub generated: Option<bool>,
    pub vendored: Option<bool>,
    pub filter: Option<String>,
}

pub(super) struct Attributes<'a> {
    read: ReadFile<'a>,
    config: &'a Config,
    /// The rules that reach each folder, the nearest first, and whose they are. The root's come with the
    /// weaker ones of the user and the system.
    by_folder: FxHashMap<PathBuf, Vec<Rc<(PathBuf, Search)>>>,
    strongest: Search,
    names: MetadataCollection,
    outcome: Outcome,
}

impl<'a> Attributes<'a> {
    pub fn new(read: ReadFile<'a>, config: &'a Config) -> Self {
        let (by_folder, strongest, names, outcome) = Default::default();
        Attributes { read, config, by_folder, strongest, names, outcome }
    }

    /// `path` counts from the root.
    pub fn of(&mut self, path: &Path) -> Assigned {
        let folder = path.parent().unwrap_or(Path::new(""));
        self.load(folder);
        self.outcome.reset();
        let by_folder = self.by_folder[folder].iter().map(|own| (&*own.0, &own.1));
        for (folder, rules) in std::iter::once((Path::new(""), &self.strongest)).chain(by_folder) {
            if rules.num_pattern_lists() > 0 && !self.outcome.is_done() {
                let below = self.config.spelling(path.strip_prefix(folder).unwrap_or(path));
                rules.pattern_matching_relative_path(
                    (*below).into(),
                    self.config.case(),
                    Some(false),
                    &mut self.outcome,
                );
            }
        }
        let mut assigned = Assigned::default();
        for found in self.outcome.iter() {
            let value = match found.assignment.state {
                StateRef::Value(value) => Some(value.as_bstr().to_string()),
                _ => None,
            };
            let switch = match found.assignment.state {
                StateRef::Unspecified => None,
                state => Some(!state.is_unset() && value.as_deref() != Some("false")),
            };
            match found.assignment.name.as_str() {
                "linguist-generated" => assigned.generated = switch,
                "linguist-vendored" => assigned.vendored = switch,
                "filter" => assigned.filter = value,
                _ => {}
            }
        }
        assigned
    }

    /// Reads the rules of a folder and of those above it. Only the root's may define macros, and of
    /// two definitions the one that is read last wins.
    fn load(&mut self, folder: &Path) {
        if self.by_folder.contains_key(folder) {
            return;
        }
        folder.parent().into_iter().for_each(|parent| self.load(parent));
        let is_root = folder.parent().is_none();
        let mut parse = |texts: &mut dyn Iterator<Item = Option<Vec<u8>>>| {
            let mut rules = Search::default();
            for text in texts.flatten() {
                // It fails only on a path to count from, and none is given.
                rules
                    .add_patterns_buffer(&text, PathBuf::new(), None, &mut self.names, is_root)
                    .ok();
            }
            rules
        };
        let weaker =
            self.config.attribute_files.iter().filter(|_| is_root).map(|file| read_rules(file));
        let rules = parse(&mut weaker.chain([(self.read)(&folder.join(".gitattributes"))]));
        if is_root {
            self.strongest =
                parse(&mut self.config.info_attributes.iter().map(|file| read_rules(file)));
        }
        let own = (rules.num_pattern_lists() > 0).then(|| Rc::new((folder.into(), rules)));
        let above = folder.parent().into_iter().flat_map(|parent| &self.by_folder[parent]);
        let reaching = own.into_iter().chain(above.cloned()).collect();
        self.by_folder.insert(folder.into(), reaching);
        self.outcome.initialize(&self.names);
    }
}
