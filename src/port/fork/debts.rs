//! What later commits may need of the missing ones: their code, and their names.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::corpus::Span;
use crate::port::dialect::Dialect;
use crate::port::diff::{Diff, Hunk, Version};

/// Code of upstream's that a commit wrote, and that no patch has brought to the copy.
#[derive(Clone, Copy)]
pub(super) struct Debt {
    pub code: Span,
    pub commit: usize,
    /// In the scanned tree.
    pub region: Span,
}

/// A name in the copy's spelling, after that of the function which declares it, if any does.
type Name = (String, String);

/// What a commit does with names.
#[derive(Default)]
pub(super) struct Names {
    /// Those in its new code, and those of them that it declares.
    used: FxHashSet<Name>,
    declared: FxHashSet<Name>,
    /// Those that it uses less often than before, and those of them whose definitions it removes.
    dropped: FxHashSet<String>,
    undefined: FxHashSet<String>,
}

#[derive(Default)]
pub(super) struct Debts {
    /// By the number of upstream's file, in the positions of its latest version.
    code: FxHashMap<usize, Vec<Debt>>,
    /// The missing commits that bring each name in, and that take a use of one out.
    brought: FxHashMap<Name, usize>,
    dropped: FxHashMap<String, Vec<usize>>,
}

/// The names that some code defines or declares.
pub(super) fn declared_names(version: Version, code: Span) -> impl Iterator<Item = usize> {
    let first_uses = version.names_in(code).unique_by(move |&at| version.text(at));
    first_uses.filter(move |&at| {
        (at > 0 && version.text(at - 1).ends_with("define"))
            || version.is_import(at)
            || version.corpus.brings_in(code, at)
    })
}

impl Names {
    pub fn add(
        &mut self,
        old: Option<Version>,
        new: Option<Version>,
        hunks: &[Hunk],
        dialect: &Dialect,
    ) {
        let function = |version: Version, at: usize| {
            let name = version.corpus.definitions_around(at).last().and_then(|it| it.name);
            name.filter(|&name| name != at).map_or("", |name| version.text(name)).to_owned()
        };
        let mut balance = FxHashMap::<String, isize>::default();
        for (new, hunk) in new.into_iter().cartesian_product(hunks) {
            for at in new.names_in(hunk.new) {
                let name = dialect.translated(new, at);
                *balance.entry(name.clone()).or_default() += 1;
                self.used.extend([(function(new, at), name.clone()), (String::new(), name)]);
            }
            let declared = declared_names(new, hunk.new);
            self.declared
                .extend(declared.map(|at| (function(new, at), dialect.translated(new, at))));
        }
        let kept = std::cell::LazyCell::new(|| new.map(Version::spellings).unwrap_or_default());
        for (old, hunk) in old.into_iter().cartesian_product(hunks) {
            for at in old.names_in(hunk.old) {
                *balance.entry(dialect.translated(old, at)).or_default() -= 1;
            }
            let is_gone =
                |&at: &usize| function(old, at).is_empty() && !kept.contains(old.text(at));
            let gone = declared_names(old, hunk.old).filter(is_gone);
            self.undefined.extend(gone.map(|at| dialect.translated(old, at)));
        }
        self.dropped.extend(balance.into_iter().filter(|it| it.1 < 0).map(|it| it.0));
    }

    /// Those that it uses and does not declare.
    pub fn needed(&self) -> impl Iterator<Item = &Name> {
        let declared = FxHashSet::from_iter(self.declared.iter().map(|name| &name.1));
        self.used.iter().filter(move |name| !declared.contains(&name.1))
    }
}

impl Debts {
    /// The first that some of upstream's old code touches.
    pub fn at(&self, file: usize, code: Span) -> Option<Debt> {
        self.code.get(&file)?.iter().find(|debt| debt.code.touches(code)).copied()
    }

    pub fn latest(&self, file: usize) -> Option<Debt> {
        self.code.get(&file)?.last().copied()
    }

    /// Follows a file through a step. Without a `diff`, nothing of it stays.
    pub fn follow(&mut self, file: usize, diff: Option<&Diff>) {
        let Some(diff) = diff else { return drop(self.code.remove(&file)) };
        for Debt { code, .. } in self.code.get_mut(&file).into_iter().flatten() {
            let start = diff.moved(code.start());
            *code = Span::new(start, diff.moved(code.end()).max(start));
        }
    }

    pub fn owe(&mut self, file: usize, debt: Debt) {
        self.code.entry(file).or_default().push(debt);
    }

    pub fn is_brought(&self, name: &str) -> bool {
        self.brought.contains_key(&(String::new(), name.into()))
    }

    /// The missing commits that one with these names builds on.
    pub fn needed_by(&self, names: &Names) -> Vec<usize> {
        let bringers = names.needed().filter_map(|name| self.brought.get(name));
        let users = names.undefined.iter().filter_map(|name| self.dropped.get(name)).flatten();
        bringers.chain(users).copied().sorted_unstable().dedup().collect()
    }

    pub fn note(&mut self, commit: usize, names: Names, dialect: &Dialect) {
        let is_new = |name: &Name| name.0.is_empty() && !dialect.target_names.contains(&*name.1);
        let locals = names.declared.into_iter().filter(|name| !name.0.is_empty());
        for name in names.used.into_iter().filter(is_new) {
            self.brought.entry(name).or_insert(commit);
        }
        self.brought.extend(locals.map(|name| (name, commit)));
        names
            .dropped
            .into_iter()
            .for_each(|name| self.dropped.entry(name).or_default().push(commit));
    }
}
