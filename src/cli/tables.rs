//! The tables of `clonefind.toml`: `[[accept]]`, `[[mirror]]` and `[[limit]]`.

use serde::Deserialize;
use toml::Spanned;

use crate::options::{Rule, Table};
use crate::source::Patterns;

pub(super) const NAMES: [&str; 3] = ["accept", "mirror", "limit"];

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Tables {
    accept: Vec<Spanned<Accept>>,
    mirror: Vec<Spanned<Mirror>>,
    limit: Vec<Spanned<Limit>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table under `[[accept]]`")]
struct Accept {
    paths: Spanned<Vec<String>>,
    reason: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table under `[[mirror]]`")]
struct Mirror {
    paths: Spanned<Vec<String>>,
    reason: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", expecting = "a table under `[[limit]]`")]
struct Limit {
    paths: Spanned<Vec<String>>,
    max_percent: Spanned<f64>,
    reason: Option<String>,
}

/// The byte of the config at which something is wrong, and what.
pub(super) type Mistake = (usize, String);

pub(super) fn line_at(text: &str, byte: usize) -> usize {
    text.bytes().take(byte).filter(|&byte| byte == b'\n').count() + 1
}

/// A value with the byte at which it starts.
fn located<T>(value: Spanned<T>) -> (usize, T) {
    (value.span().start, value.into_inner())
}

impl Tables {
    /// In the order of the config, whose `text` they were read from.
    pub fn checked(self, text: &str) -> Result<Vec<Table>, Mistake> {
        let mut tables = Vec::new();
        let mut add = |start: usize, rule, paths: Spanned<Vec<String>>, reason| {
            check_paths(rule, paths.get_ref()).map_err(|problem| (paths.span().start, problem))?;
            let (paths, line) = (paths.into_inner(), line_at(text, start));
            tables.push(Table { rule, paths, reason, line });
            Ok::<(), Mistake>(())
        };
        for (start, Accept { paths, reason }) in self.accept.into_iter().map(located) {
            if reason.trim().is_empty() {
                return Err((start, "`reason` is empty; say why these clones are fine".into()));
            }
            add(start, Rule::Accept, paths, Some(reason))?;
        }
        for (start, Mirror { paths, reason }) in self.mirror.into_iter().map(located) {
            add(start, Rule::Mirror, paths, reason)?;
        }
        for (start, Limit { paths, max_percent, reason }) in self.limit.into_iter().map(located) {
            let (byte, max_percent) = located(max_percent);
            if !(0.0..=100.0).contains(&max_percent) {
                return Err((byte, "`max-percent` has to be from 0 to 100".into()));
            }
            add(start, Rule::Limit { max_percent }, paths, reason)?;
        }
        tables.sort_by_key(|table| table.line);
        Ok(tables)
    }
}

fn check_paths(rule: Rule, paths: &[String]) -> Result<(), String> {
    Patterns::named("path", paths).map_err(|error| error.to_string())?;
    let mut sides = Vec::from_iter(paths.iter().filter(|path| !path.starts_with('!')));
    sides.sort_unstable();
    sides.dedup();
    match sides.len() {
        _ if paths.iter().any(|path| path.trim().is_empty()) => Err("a path is empty".into()),
        0 | 1 if rule == Rule::Mirror => {
            Err("a mirror needs two or more different paths, one for each side".into())
        }
        0 => Err("`paths` needs at least one pattern".into()),
        _ => Ok(()),
    }
}
