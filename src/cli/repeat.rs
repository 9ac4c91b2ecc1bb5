//! What a report needs to point elsewhere: the command that repeats its scan, and the address of the code.

use std::path::PathBuf;

use super::args::ScanFlags;
use crate::source::path_text;

/// Those that a report adds or replaces, and those that change no finding.
const LEFT_OUT: &str =
    "staged since output show show-code top trend exit-zero write-baseline no-cache jobs timings";

/// Each flag that is set, with its value as a config would have it.
pub(super) fn keys_of(flags: &ScanFlags) -> impl Iterator<Item = (String, toml::Value)> {
    let keys = toml::Table::try_from(flags).into_iter().chain(toml::Table::try_from(&flags.input));
    keys.flatten().filter(|(_, value)| !["[]", "{}"].contains(&&*value.to_string()))
}

/// The command line's paths and flags, ready for a shell.
pub(super) fn arguments(paths: &[PathBuf], flags: &ScanFlags) -> Vec<String> {
    let mut words = Vec::from_iter(paths.iter().map(|path| path_text(path)));
    for (name, value) in keys_of(flags).filter(|(name, _)| LEFT_OUT.split(' ').all(|it| it != name))
    {
        let text = |value: &toml::Value| value.as_str().map_or(value.to_string(), String::from);
        let values =
            value.as_array().map_or(vec![text(&value)], |all| all.iter().map(text).collect());
        match &*name {
            "fail-on" => words.push(format!("--fail-on={}", values.join(","))),
            _ if value.as_bool() == Some(true) => words.push(format!("--{name}")),
            _ => words.extend(values.iter().map(|value| format!("--{name}={value}"))),
        }
    }
    words.extend(flags.input.config.iter().map(|file| format!("--config={}", path_text(file))));
    words.extend(flags.input.no_config.then(|| "--no-config".into()));
    let quoted = |word: String| match word
        .chars()
        .all(|sign| sign.is_alphanumeric() || "-_=./,".contains(sign))
    {
        true => word,
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    words.into_iter().map(quoted).collect()
}

/// What a path from the root is appended to, by the variables of GitHub Actions or GitLab CI.
pub(super) fn address_of_code() -> Option<String> {
    let variable = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
    let github = || {
        let [server, repository, commit] =
            ["GITHUB_SERVER_URL", "GITHUB_REPOSITORY", "GITHUB_SHA"].map(variable);
        Some(format!("{}/{}/blob/{}/", server?, repository?, commit?))
    };
    github().or_else(|| {
        Some(format!("{}/-/blob/{}/", variable("CI_PROJECT_URL")?, variable("CI_COMMIT_SHA")?))
    })
}
