//! The settings of a repository that decide which files it has, and what is in them.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use gix_ignore::glob::pattern::Case;
use unicode_normalization::UnicodeNormalization;

use super::{Git, path_from};

const KEYS: &str = "^(core\\.(excludesfile|attributesfile|ignorecase|precomposeunicode)\
    |extensions\\.(objectformat|partialclone)|remote\\..*\\.promisor|filter\\..*\\.(smudge|process))$";

/// Outside a repository, or without a working git, everything has its default.
#[derive(Default)]
pub(crate) struct Config {
    /// The files of rules that lie outside the work tree, weakest first.
    pub ignore_files: Vec<PathBuf>,
    pub attribute_files: Vec<PathBuf>,
    /// Stronger than any `.gitattributes`.
    pub info_attributes: Option<PathBuf>,
    pub(super) has_sha256_ids: bool,
    /// The remotes that a partial clone fetches from.
    pub(super) promisors: Vec<String>,
    /// The filters that can turn a blob back into its file.
    smudges: Vec<String>,
    ignores_case: bool,
    precomposes: bool,
}

impl Git {
    pub fn config(&self) -> &Config {
        self.config.get_or_init(|| self.read_config())
    }

    fn read_config(&self) -> Config {
        if !self.is_repository {
            return Config::default();
        }
        let output = self.ask(&["config", "-z", "--get-regexp", KEYS]).ok().flatten();
        let output = String::from_utf8_lossy(output.as_deref().unwrap_or_default());
        let entries: Vec<(&str, &str)> = output
            .split('\0')
            .map(|entry| entry.split_once('\n').unwrap_or((entry, "true")))
            .collect();
        let last = |key: &str| entries.iter().rfind(|entry| entry.0 == key).map(|entry| entry.1);
        let is_on = |key: &str| {
            last(key).is_some_and(|value| {
                !["", "0", "false", "no", "off"].contains(&&*value.to_lowercase())
            })
        };
        let named = |section: &str, suffix: &str, is_set: &dyn Fn(&str) -> bool| -> Vec<String> {
            let keys = entries.iter().map(|entry| entry.0).filter(|key| is_set(key));
            keys.filter_map(|key| Some(key.strip_prefix(section)?.strip_suffix(suffix)?.into()))
                .collect()
        };
        let filters = |suffix| named("filter.", suffix, &|key| last(key) != Some(""));
        let path = |arguments: &[&str]| {
            let mut name = self.ask(arguments).ok()??;
            name.pop();
            Some(self.root().join(path_from(&name)))
        };
        let users_file = |key: &str, default: &str| match last(key) {
            Some(_) => path(&["config", "-z", "--type=path", "--get", key]),
            None => Some(users_git_folder()?.join(default)),
        };
        let info = self.location.shared_folder().join("info");
        let ignore_files = [users_file("core.excludesfile", "ignore"), Some(info.join("exclude"))];
        let attribute_files =
            [path(&["var", "GIT_ATTR_SYSTEM"]), users_file("core.attributesfile", "attributes")];
        let mut promisors = named("remote.", ".promisor", &is_on);
        promisors.extend(last("extensions.partialclone").map(String::from));
        Config {
            ignore_files: ignore_files.into_iter().flatten().collect(),
            attribute_files: attribute_files.into_iter().flatten().collect(),
            info_attributes: Some(info.join("attributes")),
            has_sha256_ids: last("extensions.objectformat") == Some("sha256"),
            promisors,
            smudges: [filters(".smudge"), filters(".process")].concat(),
            ignores_case: is_on("core.ignorecase"),
            precomposes: is_on("core.precomposeunicode"),
        }
    }
}

fn users_git_folder() -> Option<PathBuf> {
    let variable =
        |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let home = || Some(variable("HOME").or_else(dirs::home_dir)?.join(".config"));
    Some(variable("XDG_CONFIG_HOME").or_else(home)?.join("git"))
}

impl Config {
    pub fn can_smudge(&self, filter: &str) -> bool {
        self.smudges.iter().any(|known| known == filter)
    }

    pub fn case(&self) -> Case {
        if self.ignores_case { Case::Fold } else { Case::Sensitive }
    }

    /// A path as git's patterns see it. macOS may store `é` on disk as two characters.
    pub fn spelling<'a>(&self, path: &'a Path) -> Cow<'a, [u8]> {
        let bytes = path.as_os_str().as_encoded_bytes();
        let mut bytes: Cow<[u8]> =
            match path.to_str().filter(|_| self.precomposes && !bytes.is_ascii()) {
                Some(text) => text.nfc().collect::<String>().into_bytes().into(),
                None => bytes.into(),
            };
        if cfg!(windows) {
            bytes.to_mut().iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
        }
        bytes
    }

    /// Equal for two paths that git takes for one file.
    pub fn identity(&self, path: &Path) -> Vec<u8> {
        let spelling = self.spelling(path);
        if self.ignores_case { spelling.to_ascii_lowercase() } else { spelling.into_owned() }
    }
}
