//! `linguist-generated` and `linguist-vendored` in `.gitattributes` files.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use rustc_hash::FxHashMap;

use crate::syntax::Text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Attribute {
    Generated,
    Vendored,
}

struct Rule {
    pattern: GlobMatcher,
    attribute: Attribute,
    /// `None` puts the attribute back to unspecified.
    value: Option<bool>,
}

/// Reads a file by its path from the root.
pub(super) type ReadFile<'a> = &'a dyn Fn(&Path) -> Option<Text>;

pub(super) struct Attributes<'a> {
    read: ReadFile<'a>,
    by_folder: FxHashMap<PathBuf, Vec<Rule>>,
}

impl<'a> Attributes<'a> {
    pub fn new(read: ReadFile<'a>) -> Self {
        Attributes { read, by_folder: FxHashMap::default() }
    }

    /// The value for a path from the root. Deeper files and later lines win.
    pub fn get(&mut self, path: &Path, attribute: Attribute) -> Option<bool> {
        for folder in path.ancestors().skip(1) {
            if !self.by_folder.contains_key(folder) {
                let text = (self.read)(&folder.join(".gitattributes"));
                let lines = text.iter().flat_map(|text| text.as_str().lines());
                self.by_folder.insert(folder.into(), lines.flat_map(rules_of_line).collect());
            }
            let applies = |rule: &&Rule| {
                rule.attribute == attribute
                    && path.strip_prefix(folder).is_ok_and(|inside| rule.pattern.is_match(inside))
            };
            if let Some(rule) = self.by_folder[folder].iter().rfind(applies) {
                return rule.value;
            }
        }
        None
    }
}

fn rules_of_line(line: &str) -> Vec<Rule> {
    let line = line.trim_start();
    let split = match line.strip_prefix('"') {
        Some(quoted) => quoted.split_once('"'),
        None => line.split_once([' ', '\t']).filter(|_| !line.starts_with('#')),
    };
    let Some((pattern, settings)) = split else { return Vec::new() };
    let glob = match pattern.contains('/') {
        true => pattern.trim_start_matches('/').to_owned(),
        false => format!("**/{pattern}"),
    };
    let rule = |setting: &str| {
        let (name, value) = match (setting.split_at_checked(1), setting.split_once('=')) {
            (Some(("-", name)), _) => (name, Some(false)),
            (Some(("!", name)), _) => (name, None),
            (_, Some((name, value))) => (name, Some(value != "false")),
            _ => (setting, Some(true)),
        };
        let attribute = match name {
            "linguist-generated" => Attribute::Generated,
            "linguist-vendored" => Attribute::Vendored,
            _ => return None,
        };
        let pattern = GlobBuilder::new(&glob).literal_separator(true).build().ok()?;
        Some(Rule { pattern: pattern.compile_matcher(), attribute, value })
    };
    settings.split_whitespace().filter_map(rule).collect()
}
