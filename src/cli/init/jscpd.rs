//! Carries the settings of jscpd over into a new config.

use std::path::Path;

use serde_json::{Map, Value};

use crate::cli::args::ScanFlags;
use crate::source::LARGEST_SIZE_LIMIT;
use crate::syntax::{Language, Text};
use crate::{Error, Settings};

/// What was done with the settings in one file.
pub(super) struct Moved {
    pub file: &'static str,
    pub carried: Vec<String>,
    /// Each key that has no counterpart, with what to do instead.
    pub left: Vec<String>,
}

/// Fills in what the `flags` leave open. `None` if the project has no settings for jscpd.
pub(super) fn carry_over(root: &Path, flags: &mut ScanFlags) -> Result<Option<Moved>, Error> {
    let Some((file, settings)) = settings_in(root)? else { return Ok(None) };
    let mut moved = Moved { file, carried: Vec::new(), left: Vec::new() };
    for (key, value) in settings.iter().filter(|(key, _)| *key != "$schema") {
        let plain = key.replace(['-', '_'], "").to_lowercase();
        match carry(&plain, value, flags) {
            Some(ours) => moved.carried.push(format!("{key} as {ours}")),
            None => moved.left.push(format!("{key}: {}", instead(&plain))),
        }
    }
    Ok(Some(moved))
}

type Keys = Map<String, Value>;

fn settings_in(root: &Path) -> Result<Option<(&'static str, Keys)>, Error> {
    for (file, pointer) in [(".jscpd.json", ""), ("package.json", "/jscpd")] {
        let path = root.join(file);
        let text = Text::read(&path)
            .filter(|text| pointer.is_empty() || text.as_str().contains("\"jscpd\""));
        let Some(text) = text else { continue };
        let bad = |problem: &str| {
            Error::at("read", &path, format!("{problem}; mend or move it, and run --init again"))
        };
        let json = text.as_str().trim_start_matches('\u{feff}');
        let all: Value = serde_json::from_str(json).map_err(|error| bad(&error.to_string()))?;
        match all.pointer(pointer) {
            Some(Value::Object(settings)) => return Ok(Some((file, settings.clone()))),
            Some(_) => return Err(bad("the settings of jscpd are not an object")),
            None => {}
        }
    }
    Ok(None)
}

/// jscpd takes numbers in quotes too, and lists with commas.
fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|number| *number >= 0.0)
}

fn list(value: &Value) -> Option<Vec<String>> {
    match value {
        Value::String(text) if text.contains('{') => Some(vec![text.clone()]),
        Value::String(text) => Some(text.split(',').map(|item| item.trim().into()).collect()),
        _ => value.as_array()?.iter().map(|item| item.as_str().map(String::from)).collect(),
    }
}

/// An object, or a string such as `javascript:es,es6;dart:dt`.
fn by_format(value: &Value) -> Option<Keys> {
    let Some(text) = value.as_str() else { return value.as_object().cloned() };
    let entries = text.split_terminator(';').map(|entry| entry.split_once(':'));
    entries.map(|entry| entry.map(|(format, own)| (format.trim().into(), own.into()))).collect()
}

/// In jscpd a pattern matches at any depth unless it starts with `./`, and a `*` crosses folders.
fn as_exclude(glob: &str) -> String {
    let Some((folder, name)) = glob.rsplit_once('/') else { return glob.into() };
    let is_placed = glob.starts_with("./") || glob.starts_with("**/");
    let above = if is_placed { "" } else { "**/" };
    let below = if name.starts_with("*.") && !folder.ends_with("**") { "**/" } else { "" };
    format!("{above}{}", format!("{folder}/{below}{name}").trim_start_matches('/'))
}

fn bytes(value: &Value) -> Option<u64> {
    let text = value.as_str().map_or(value.to_string(), str::to_lowercase);
    let (digits, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power =
        ["", "k", "m", "g"].iter().position(|known| *known == unit.trim_end_matches('b'))?;
    Some((digits.trim().parse::<f64>().ok()? * 1024f64.powi(power as i32)) as u64)
}

/// Gives the name of the key that now holds it. `None` also for a value that cannot be used.
fn carry(key: &str, value: &Value, flags: &mut ScanFlags) -> Option<&'static str> {
    fn fill<T>(slot: &mut Option<T>, value: T, name: &'static str) -> Option<&'static str> {
        Some(if slot.is_none() { name } else { "your flag has it" })
            .inspect(|_| _ = slot.get_or_insert(value))
    }
    let input = &mut flags.input;
    match key {
        "mintokens" => {
            let per_mismatch = Settings::TOKENS_PER_MISMATCH as u32;
            let tokens = Some(number(value)? as u32).filter(|&tokens| tokens >= per_mismatch)?;
            let most = tokens / per_mismatch - 1;
            if flags.min_len.is_none() && most < Settings::default().k {
                flags.mismatches.get_or_insert(most);
            }
            fill(&mut flags.min_len, tokens, "min-len")
        }
        "minlines" => fill(&mut flags.min_lines, number(value)? as usize, "min-lines"),
        // Beside a baseline, a share would count only new clones, and so pass what jscpd fails.
        "threshold" if flags.baseline.is_none() => {
            let percent = number(value).filter(|most| *most <= 100.0)?;
            fill(&mut flags.max_percent, percent, "max-percent")
        }
        "maxsize" => {
            fill(&mut input.max_file_size, bytes(value)?.min(LARGEST_SIZE_LIMIT), "max-file-size")
        }
        "gitignore" => fill(&mut input.no_ignore, !value.as_bool()?, "no-ignore"),
        "nogitignore" => fill(&mut input.no_ignore, value.as_bool()?, "no-ignore"),
        "ignore" => {
            input.exclude.splice(..0, list(value)?.iter().map(|glob| as_exclude(glob)));
            Some("exclude")
        }
        "formatsexts" => {
            let mut extensions = Vec::new();
            for (format, own) in by_format(value)? {
                let language = Language::named(&format).ok()?.name();
                extensions
                    .extend(list(&own)?.into_iter().map(|extension| (extension, language.into())));
            }
            input.extensions.extend(extensions);
            Some("[extensions]")
        }
        _ => None,
    }
}

fn instead(key: &str) -> &'static str {
    match key {
        "reporters" | "output" | "reportersoptions" => {
            "choose reports with --format, -o and --also"
        }
        "format" | "formats" | "pattern" => {
            "every known language is read, unless `languages` names some"
        }
        "path" => "name the folders on the command line",
        "skiplocal" => "name the folders as packages, with `across`",
        "mode" => "comments and layout never count",
        "ignoreidentifiers" | "ignoreliterals" => "names and literals may always be renamed",
        "ignorepattern" => {
            "imports never count; other code can go between `clonefind: off` and `clonefind: on`"
        }
        "exitcode" => "findings give exit status 1, unless `exit-zero` is set",
        "baseline" | "updatebaseline" | "failonnewclones" => {
            "the hook and --since fail only on new clones, and need no baseline"
        }
        "baselinefromref" => "give that ref to --since",
        "maxgaplines" => "`max-gap` counts tokens",
        "mintokens" | "minlines" | "threshold" | "maxsize" | "gitignore" | "ignore"
        | "formatsexts" => "its value cannot be used here",
        _ => "there is nothing like it",
    }
}
