//! Cuts a corpus into stretches of files that a policy treats alike.

use std::path::PathBuf;

use super::Paths;
use crate::Error;
use crate::corpus::{Corpus, File, FileId, Span};
use crate::options::{Policy, Rule, Table};
use crate::source::Scope;

/// Without a policy there are none, and every pair counts.
#[derive(Default)]
pub(crate) struct Zones {
    pub tables: Vec<Table>,
    /// Whether only pairs across packages count, and whether only those within one do.
    asks: [bool; 2],
    zones: Vec<Zone>,
    /// On each pattern for packages that no folder matches.
    pub warnings: Vec<String>,
}

struct Zone {
    files: std::ops::Range<usize>,
    /// The position after its last token.
    end: usize,
    /// For each table.
    sides: Vec<Option<usize>>,
    packages: [Option<PathBuf>; 2],
}

/// The pairs of places that one search is for: those to report, or those that tables accept.
#[derive(Clone, Copy)]
pub(crate) struct Pairs<'a> {
    zones: &'a Zones,
    are_accepted: bool,
}

impl Zones {
    pub fn of(policy: &Policy, scope: &Scope, corpus: &Corpus) -> Result<Zones, Error> {
        let globs = [&policy.across, &policy.within];
        let asks = globs.map(|globs| !globs.is_empty());
        if policy.tables.is_empty() && asks == [false; 2] {
            return Ok(Zones::default());
        }
        let (paths, mut zones) = (Paths::of(policy, scope)?, Vec::<Zone>::new());
        let mut is_used = globs.map(|globs| vec![false; globs.len()]);
        for (number, File { path, span, .. }) in corpus.files.iter().enumerate() {
            let sides = (0..policy.tables.len()).map(|table| paths.side(table, path)).collect();
            let packages = [0, 1].map(|flag| {
                let all = paths.packages(flag, path);
                is_used[flag].iter_mut().zip(&all).for_each(|(used, one)| *used |= one.is_some());
                all.into_iter().flatten().max()
            });
            match zones.last_mut() {
                Some(last) if last.sides == sides && last.packages == packages => {
                    (last.files.end, last.end) = (number + 1, span.end());
                }
                _ => {
                    zones.push(Zone { files: number..number + 1, end: span.end(), sides, packages })
                }
            }
        }
        let unused = |(flag, name): (usize, &'static str)| {
            let unused = globs[flag].iter().zip(&is_used[flag]).filter(|(_, used)| !**used);
            unused.map(move |(glob, _)| {
                format!("--{name} `{glob}` matches no folder with source files")
            })
        };
        let warnings = ["across", "within"].into_iter().enumerate().flat_map(unused).collect();
        Ok(Zones { tables: policy.tables.clone(), asks, zones, warnings })
    }

    /// `None` if that is all of them.
    pub fn reported(&self) -> Option<Pairs<'_>> {
        (self.asks != [false; 2] || self.accepted().is_some())
            .then_some(Pairs { zones: self, are_accepted: false })
    }

    /// `None` if no table accepts any.
    pub fn accepted(&self) -> Option<Pairs<'_>> {
        let accepts = self.tables.iter().any(|table| !matches!(table.rule, Rule::Limit { .. }));
        accepts.then_some(Pairs { zones: self, are_accepted: true })
    }

    pub fn mirrors(&self) -> impl Iterator<Item = usize> {
        (0..self.tables.len()).filter(|&table| self.tables[table].rule == Rule::Mirror)
    }

    /// A table's files, each with its side.
    pub fn files_of(&self, table: usize) -> impl Iterator<Item = (FileId, usize)> {
        let zones = self.zones.iter().filter_map(move |zone| Some((zone, zone.sides[table]?)));
        zones.flat_map(|(zone, side)| zone.files.clone().map(move |file| (FileId(file), side)))
    }

    /// The first table that accepts a clone between two places.
    pub fn accepting(&self, places: [Span; 2]) -> Option<usize> {
        (0..self.tables.len()).find(|&table| self.accepts(table, self.both(places)))
    }

    pub fn are_mirrored(&self, places: [Span; 2]) -> bool {
        self.mirrors().any(|table| self.accepts(table, self.both(places)))
    }

    fn at(&self, position: usize) -> &Zone {
        &self.zones[self.zones.partition_point(|zone| zone.end <= position)]
    }

    fn both(&self, places: [Span; 2]) -> [&Zone; 2] {
        places.map(|place| self.at(place.start()))
    }

    fn accepts(&self, table: usize, [a, b]: [&Zone; 2]) -> bool {
        a.sides[table].zip(b.sides[table]).is_some_and(|(a, b)| match self.tables[table].rule {
            Rule::Accept => true,
            Rule::Mirror => a != b,
            Rule::Limit { .. } => false,
        })
    }
}

impl Pairs<'_> {
    pub fn has(self, places: [Span; 2]) -> bool {
        self.has_zones(self.zones.both(places))
    }

    /// Whether any of them has a side in a file.
    pub fn touch(self, file: Span) -> bool {
        let own = self.zones.at(file.start());
        self.zones.zones.iter().any(|other| self.has_zones([own, other]))
    }

    /// The runs of sorted `candidates` that make one of the pairs with a position.
    pub fn among(self, position: usize, mut candidates: &[u32]) -> impl Iterator<Item = &[u32]> {
        let own = self.zones.at(position);
        std::iter::from_fn(move || {
            loop {
                let (zone, run);
                zone = self.zones.at(*candidates.first()? as usize);
                (run, candidates) =
                    candidates.split_at(candidates.partition_point(|&at| (at as usize) < zone.end));
                if self.has_zones([own, zone]) {
                    return Some(run);
                }
            }
        })
    }

    fn has_zones(self, both @ [a, b]: [&Zone; 2]) -> bool {
        let Zones { asks, tables, .. } = self.zones;
        let is_one_package =
            |flag: usize| Some(a.packages[flag].as_ref()? == b.packages[flag].as_ref()?);
        (!asks[0] || is_one_package(0) == Some(false))
            && (!asks[1] || is_one_package(1) == Some(true))
            && self.are_accepted == (0..tables.len()).any(|table| self.zones.accepts(table, both))
    }
}
