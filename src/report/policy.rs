//! What a report says of a team's tables.

use serde::Serialize;
use xxhash_rust::xxh3::xxh3_64;

use super::{CodeCopy, Region, Report, Shown};
use crate::Error;
use crate::jobs::Measure;
use crate::options::{Rule, Table};
use crate::port::{Drifted, drift};

/// Where the sides of a mirror differ in more than what they always write differently.
#[derive(Serialize)]
pub(super) struct Drift<'a> {
    pub id: String,
    pub paths: &'a [String],
    /// The functions that do not.
    pub in_step: usize,
    pub drifted: Vec<DriftedFunction<'a>>,
    /// The files, and the functions of other files, that only one side has.
    pub unpaired: Vec<Region<'a>>,
}

#[derive(Serialize)]
pub(super) struct DriftedFunction<'a> {
    pub reference: Region<'a>,
    pub copy: CodeCopy<'a>,
}

pub(super) fn mirror_id(table: &Table) -> String {
    format!("{:016x}", xxh3_64(table.paths.join("\n").as_bytes()))
}

fn pattern_for(folder: &str) -> toml::Value {
    let escaped = |sign| "*?[]{}\\".contains(sign).then_some('\\').into_iter().chain([sign]);
    let escaped = String::from_iter(folder.chars().flat_map(escaped));
    toml::Value::String(if folder.is_empty() { "/*".into() } else { format!("/{escaped}") })
}

impl Report {
    /// Each `[[limit]]` with its percentage and what its files have.
    pub(crate) fn limits(&self) -> Vec<(&Table, f64, Measure)> {
        let (files, duplicated) =
            (&self.scanned.corpus.files, std::cell::LazyCell::new(|| self.duplicated_lines()));
        let limit = |(number, table)| {
            let &Table { rule: Rule::Limit { max_percent }, .. } = table else { return None };
            let sum = |lines: &dyn Fn(usize) -> u32| {
                self.zones.files_of(number).map(|(file, _)| u64::from(lines(file.0))).sum()
            };
            let lines: u64 = sum(&|file| files[file].about.lines);
            let duplicated_lines = lines.min(sum(&|file| duplicated[file]));
            Some((table, max_percent, Measure { lines, duplicated_lines }))
        };
        self.zones.tables.iter().enumerate().filter_map(limit).collect()
    }

    /// A table for each two folders that mirror each other, as a config would have it.
    pub(crate) fn suggested_mirrors(&self) -> impl Iterator<Item = String> {
        // The folders are sorted, so one that lies in the other comes last and keeps its files.
        let patterns = self
            .mirrored_folders
            .iter()
            .map(|folders| folders.each_ref().map(|it| pattern_for(it)));
        patterns.map(|[first, second]| format!("[[mirror]]\npaths = [{first}, {second}]\n"))
    }

    /// By the start of its id, or by one of its paths.
    pub(super) fn mirror_named(&self, name: &str) -> Option<usize> {
        let plain = |path: &str| path.trim_start_matches("./").trim_matches('/').to_owned();
        self.zones.mirrors().find(|&table| {
            let table = &self.zones.tables[table];
            (name.len() >= SHORTEST_ID && mirror_id(table).starts_with(name))
                || table.paths.iter().any(|path| plain(path) == plain(name))
        })
    }

    pub(super) fn keep_mirror(&mut self, table: usize) -> Result<(), Error> {
        if !self.zones.files_of(table).all(|(file, _)| self.scanned.corpus.files[file.0].is_read())
        {
            return Err(Error::new(
                "--show on a mirror needs all of its files; leave --staged, --since and --focus out",
            ));
        }
        self.keep_top(0);
        (self.suspicions, self.suspect_ids, self.missed, self.twin_ids) = Default::default();
        self.shown = Some(Shown::Mirror(table));
        Ok(())
    }

    /// That of the mirror that `--show` named.
    pub(super) fn drift(&self) -> Option<Drift<'_>> {
        let Some(Shown::Mirror(number)) = self.shown else { return None };
        let (table, describer) = (&self.zones.tables[number], self.describer());
        let (found, in_step) = drift(&self.scanned.corpus, &self.zones, number);
        let (mut drifted, mut unpaired) = (Vec::new(), Vec::new());
        for Drifted { sides, alignment } in found {
            match sides {
                [Some(own), Some(other)] => drifted.push(DriftedFunction {
                    reference: describer.region(own),
                    copy: describer.copy(other, &alignment),
                }),
                [own, other] => unpaired.extend(own.or(other).map(|span| describer.region(span))),
            }
        }
        Some(Drift { id: mirror_id(table), paths: &table.paths, in_step, drifted, unpaired })
    }
}

/// A shorter start would often be meant for a finding.
const SHORTEST_ID: usize = 4;
