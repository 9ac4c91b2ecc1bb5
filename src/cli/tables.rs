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

impl Tables {
    /// In the order of the config, whose `text` they were read from.
    pub fn checked(self, text: &str) -> Result<Vec<Table>, Mistake> {
        let mut tables = Vec::new();
        let mut add =
            |start: usize, rule: Rule, paths: &Spanned<Vec<String>>, reason: Option<&String>| {
                check_paths(rule, paths.get_ref())
                    .map_err(|problem| (paths.span().start, problem))?;
                let (paths, reason) = (paths.get_ref().clone(), reason.cloned());
                tables.push(Table { rule, paths, reason, line: line_at(text, start) });
                Ok::<(), Mistake>(())
            };
        for table in &self.accept {
            let Accept { paths, reason } = table.get_ref();
            if reason.trim().is_empty() {
                return Err((
                    table.span().start,
                    "`reason` is empty; say why these clones are fine".into(),
                ));
            }
            add(table.span().start, Rule::Accept, paths, Some(reason))?;
        }
        for table in &self.mirror {
            let Mirror { paths, reason } = table.get_ref();
            add(table.span().start, Rule::Mirror, paths, reason.as_ref())?;
        }
        for table in &self.limit {
            let Limit { paths, max_percent, reason } = table.get_ref();
            if !(0.0..=100.0).contains(max_percent.get_ref()) {
                return Err((
                    max_percent.span().start,
                    "`max-percent` has to be from 0 to 100".into(),
                ));
            }
            add(
                table.span().start,
                Rule::Limit { max_percent: *max_percent.get_ref() },
                paths,
                reason.as_ref(),
            )?;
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
