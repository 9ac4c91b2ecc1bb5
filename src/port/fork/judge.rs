//! Tells what the copy has of one commit's edit to one file, and makes that edit in it.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::debts::Debts;
use super::homes::{Home, Homes, moved};
use super::hunk::{Found, found_at};
use super::steps::{Step, Steps};
use super::text::{Content, Shared, Text, hashes, translated_hashes};
use super::upstream::Reader;
use super::verbatim::{CONTEXT, Verbatim, own_comments, respelt};
use crate::corpus::{File, Scanned, Span};
use crate::port::copies::{Originals, name_of};
use crate::port::dialect::Dialect;
use crate::port::diff::{Diff, Hunk, Version};
use crate::port::likeness::Likeness;
use crate::port::locator::Locator;
use crate::port::pairing::{Pairing, Part};
use crate::port::patch::{Bytes, Patch};
use crate::port::porter::Porter;
use crate::port::presence::occurrences;

/// A function may have moved to one of so many files that define its name.
const FILES_TO_TRY: usize = 4;

/// A file of the tree, as the patches so far have left it.
#[derive(Clone, Default)]
pub(super) struct Draft {
    /// Its path before any patch, which it is known by.
    pub name: String,
    /// Where the scan has its tokens, or those of a neighbour if it has none.
    pub span: Span,
    pub original: Content,
    pub now: Content,
    /// Whether it is one of upstream's versions, byte for byte.
    pub is_pristine: bool,
    pub closest: Option<Arc<Text>>,
    pub own_comments: Vec<Vec<u8>>,
}

/// What one file of the tree has of a step.
pub(super) struct Verdict<'s> {
    pub step: &'s Step,
    pub draft: Draft,
    pub hunks: Vec<(Hunk, Found)>,
    /// Whether the file is known to be older than the step, so that no hunks have to be weighed.
    pub is_certain: bool,
    /// The file with the edit, or `Some(None)` if that removes it.
    pub patched: Option<Content>,
}

pub(super) struct Judge<'a> {
    pub scanned: &'a Scanned,
    pub reader: &'a Reader<'a>,
    pub originals: &'a Originals<'a>,
    pub dialect: &'a Dialect<'a>,
    pub homes: &'a Homes<'a>,
    /// Those that have been met, by their names.
    pub drafts: FxHashMap<String, Draft>,
    pub debts: Debts,
}

impl Judge<'_> {
    pub fn bytes<'t>(&self, text: &'t Text) -> Option<Bytes<'t>> {
        Bytes::of(text.version(), &self.scanned.git, self.scanned.reading)
    }

    pub fn reread(&self, text: &Text, bytes: Vec<u8>) -> Option<Arc<Text>> {
        self.reader.text(text.path(), text.version().file.language, bytes.into()).ok()?
    }

    /// All of one of upstream's files, in the place of the `target` if there is one.
    pub fn in_own_names(&self, new: &Text, path: &str, target: Option<&Text>) -> Option<Arc<Text>> {
        let respelt = respelt(
            self.dialect,
            new.version(),
            new.version().span().range(),
            target.map(Text::version),
        );
        let is_crlf = memchr::memmem::find(&target.unwrap_or(new).bytes, b"\r\n").is_some();
        let text = self.reread(new, self.bytes(new)?.all_respelt(&respelt, is_crlf)?)?;
        Some(Text::at(path, text.version(), text.bytes.clone()))
    }

    fn draft(&self, file: &File) -> Draft {
        self.drafts.get(&file.path).cloned().unwrap_or_else(|| {
            let bytes = file.origin.read(&self.scanned.git, u64::MAX).ok().and_then(Result::ok);
            let version = Version { corpus: &self.scanned.corpus, file };
            let text = Some(Text::at(&file.path, version, bytes.unwrap_or_default().into()));
            let (name, span) = (file.path.clone(), file.span);
            Draft { name, span, original: text.clone(), now: text, ..Draft::default() }
        })
    }

    /// That of one of upstream's files.
    fn draft_of(&self, file: usize) -> Option<Draft> {
        match &self.homes.all[file] {
            Home::Copy(closest, _) if !self.drafts.contains_key(&closest.copy.file.path) => {
                let mut draft =
                    Draft { is_pristine: closest.is_pristine, ..self.draft(closest.copy.file) };
                if let Some(now) = draft.now.as_ref().filter(|_| !closest.is_pristine) {
                    draft.closest = closest.text(self.reader, file).ok().flatten();
                    let both = self.bytes(now).zip(draft.closest.as_ref());
                    draft.own_comments = both.map_or(Vec::new(), |it| {
                        own_comments(&it.0, now.version(), it.1, self.dialect)
                    });
                }
                Some(draft)
            }
            Home::Copy(closest, _) => Some(self.draft(closest.copy.file)),
            Home::New(path, neighbour) => {
                Some(self.drafts.get(path).cloned().unwrap_or_else(|| {
                    let empty = self.scanned.corpus.files.iter().find(|file| file.path == *path);
                    let draft = empty.map_or(Draft::default(), |file| self.draft(file));
                    let span = if draft.span.is_empty() { neighbour.span } else { draft.span };
                    Draft { name: path.clone(), span, ..draft }
                }))
            }
            _ => None,
        }
    }

    /// Between one of upstream's versions and a file here.
    pub fn shared(&self, source: Option<&Arc<Text>>, target: Option<&Arc<Text>>) -> Shared {
        let own = source.map(|it| {
            translated_hashes(it.version(), target.unwrap_or(it).version(), self.dialect)
        });
        Shared::between(
            &own.unwrap_or_default(),
            &target.map_or(Vec::new(), |it| hashes(it.version())),
        )
    }

    /// `diff` is the step's, if the file has code before and after it.
    pub fn step<'s>(
        &self,
        all: &Steps,
        step: &'s Step,
        diff: Option<&Diff>,
        declared: &FxHashSet<&str>,
    ) -> Vec<Verdict<'s>> {
        let draft = self.draft_of(step.file);
        let is_earlier =
            matches!(&self.homes.all[step.file], Home::Copy(it, _) if all.commit < it.since);
        let shared = self.shared(step.line(), draft.as_ref().and_then(|draft| draft.now.as_ref()));
        let is_in_step = shared.is_all() && draft.is_some() && !is_earlier;
        let verdict =
            |draft, hunks, patched| Verdict { step, draft, hunks, is_certain: is_in_step, patched };
        let target =
            draft.as_ref().and_then(|it| it.now.clone()).filter(|now| now.code().is_some());
        let mut verdicts =
            match (diff, draft, &target) {
                (None, None, _) => Vec::new(),
                (None, Some(draft), _) | (_, Some(draft), None) => {
                    let (hunks, patched) = self.whole(step, &draft, is_in_step, is_earlier);
                    vec![verdict(draft, hunks, patched)]
                }
                (Some(diff), Some(draft), Some(target)) if is_in_step && all.is_aside => {
                    let shared = self.shared(step.old(), Some(target));
                    let hunks =
                        diff.hunks.iter().map(|&it| (it, Found::OldCode(shared.roughly(it.old))));
                    vec![verdict(draft, hunks.collect(), None)]
                }
                (Some(diff), draft, _) => {
                    let texts =
                        step.old().zip(step.next()).zip(draft.as_ref().zip(target.as_ref()));
                    let verbatim =
                        texts.filter(|_| !all.is_aside).map(|((old, new), (draft, target))| {
                            Verbatim { judge: self, diff, old, new, draft, target, shared: &shared }
                        });
                    match verbatim.and_then(|it| Some((it.places()?, it))) {
                        Some((places, verbatim)) => {
                            let hunks = diff
                                .hunks
                                .iter()
                                .zip(&places)
                                .map(|(&hunk, it)| (hunk, Found::OldCode(it.place)));
                            let patched = match places.is_empty() {
                                true => target.clone(),
                                false => verbatim.patched(&places),
                            };
                            let patched =
                                patched.map(|text| Some(self.renamed(step, text, is_in_step)));
                            vec![verdict(verbatim.draft.clone(), hunks.collect(), patched)]
                        }
                        None => self.drifted(step, diff, draft, declared),
                    }
                }
            };
        verdicts.iter_mut().filter(|_| is_earlier).for_each(|verdict| self.settle(verdict));
        verdicts
    }

    /// For a step that adds or removes all of a file's code, or edits a file that the tree has no more.
    fn whole(
        &self,
        step: &Step,
        draft: &Draft,
        is_in_step: bool,
        is_earlier: bool,
    ) -> (Vec<(Hunk, Found)>, Option<Content>) {
        let span =
            |text: Option<&Arc<Text>>| text.map_or(Span::default(), |it| it.version().span());
        let (hunk, now) = (Hunk::new(span(step.old()), span(step.next())), draft.now.as_deref());
        let place = span(draft.now.as_ref());
        let found = match (hunk.old.is_empty() && hunk.new.is_empty(), is_in_step) {
            (true, _) => return (Vec::new(), Some(draft.now.clone())),
            (_, true) => Found::OldCode(place),
            _ if is_earlier || self.shared(step.next(), draft.now.as_ref()).is_all() => {
                Found::NewCode
            }
            _ if place.is_empty() => Found::Nothing,
            _ => Found::OtherCode(place),
        };
        let patched = step.next().map_or(Some(None), |new| {
            let first = self.reader.upstream.files[step.file].near(self.homes.base);
            let first = first.map(|it| &it.1.path).filter(|it| name_of(it) == name_of(&draft.name));
            let path = first.and_then(|first| moved(first, &draft.name, new.path()));
            self.in_own_names(
                new,
                now.map(Text::path).or(path.as_deref()).unwrap_or(&draft.name),
                now,
            )
            .map(Some)
        });
        let kept = Some(draft.now.clone());
        (vec![(hunk, found)], if is_in_step { patched } else { kept })
    }

    /// A file that is in step, and has upstream's name for it, moves as upstream's does.
    fn renamed(&self, step: &Step, text: Arc<Text>, is_in_step: bool) -> Arc<Text> {
        let is_taken = |path: &str| match self.drafts.get(path) {
            Some(draft) => draft.now.as_ref().is_some_and(|now| now.path() == path),
            None => self.scanned.scope.root.join(path).exists(),
        };
        let paths = step.old().zip(step.next()).map(|(old, new)| (old.path(), new.path()));
        let paths = paths
            .filter(|(old, new)| is_in_step && old != new && name_of(old) == name_of(text.path()));
        match paths.and_then(|(old, new)| moved(old, text.path(), new)).filter(|it| !is_taken(it)) {
            Some(path) => Text::at(&path, text.version(), text.bytes.clone()),
            None => text,
        }
    }

    /// Wherever a copy is as its closest version, it has all commits before that, whatever became of them.
    fn settle(&self, Verdict { draft, hunks, patched, .. }: &mut Verdict) {
        let Some((closest, now)) = draft.closest.as_ref().zip(draft.now.as_ref()) else { return };
        let (closest, now) = (closest.version(), now.version());
        let shared = Shared::between(&hashes(now), &translated_hashes(closest, now, self.dialect));
        for (_, found) in hunks.iter_mut() {
            let is_as_closest =
                |place: &Span| shared.exactly(place.widened(CONTEXT, now.span())).is_some();
            if found.place().is_some_and(|place| is_as_closest(&place)) {
                patched.take_if(|_| matches!(found, Found::OldCode(_)));
                *found = Found::NewCode;
            }
        }
        if !hunks.iter().any(|(_, found)| matches!(found, Found::OldCode(_))) {
            *patched = Some(draft.now.clone());
        }
    }

    /// A hunk belongs to the `copy` of its file, unless the fork has moved its function to another.
    fn drifted<'s>(
        &self,
        step: &'s Step,
        diff: &Diff,
        copy: Option<Draft>,
        declared: &FxHashSet<&str>,
    ) -> Vec<Verdict<'s>> {
        let (old, has_copy) = (diff.old, copy.is_some());
        let mut drafts = Vec::from_iter(copy);
        let names = diff.hunks.iter().filter_map(|hunk| function_of(old, hunk)?.1).dedup();
        let definers = names.flat_map(|name| {
            let files =
                self.homes.definers.get(&*self.dialect.translated(old, name)).into_iter().flatten();
            files.filter(|file| self.originals.may_be_copy(file, old.file)).take(FILES_TO_TRY)
        });
        drafts.extend(definers.unique_by(|file| &file.path).map(|file| self.draft(file)));
        let drafts = drafts.iter().unique_by(|draft| &draft.name);
        let mut targets = Vec::from_iter(drafts.filter_map(|draft| {
            let code = draft.now.as_ref()?.code()?;
            Some((
                draft,
                std::cell::LazyCell::new(move || Pairing::of_files(old, code)),
                Vec::new(),
            ))
        }));
        for &hunk in &diff.hunks {
            let home = function_of(old, &hunk).and_then(|(span, _)| {
                let is_it = |other: &Part, there: Version| {
                    Likeness::of(there.corpus, &[other.span])
                        .to(old.corpus, span)
                        .any(|one| one.is_copy)
                };
                targets.iter().enumerate().position(|(number, (_, pairing, _))| {
                    let partner = pairing.partner_of(pairing.part_at(span.start()));
                    partner.is_some_and(|other| {
                        (has_copy && number == 0) || is_it(other, pairing.target)
                    })
                })
            });
            home.or(has_copy.then_some(0)).into_iter().for_each(|home| targets[home].2.push(hunk));
        }
        let is_foreign = &|own: &str, there: &str| {
            !self.dialect.target_names.contains(there)
                && !self.debts.is_brought(there)
                && !declared.contains(own)
        };
        let targets = targets.iter().filter(|(_, _, hunks)| !hunks.is_empty());
        Vec::from_iter(targets.map(|(draft, pairing, hunks)| {
            let (Judge { scanned, dialect, .. }, newer) =
                (self, Pairing::of_files(diff.new, pairing.target));
            let locator = Locator { pairing, dialect };
            let porter = Porter { diff, locator, git: &scanned.git, scanned, is_foreign };
            let (own, theirs) =
                (translated_hashes(old, pairing.target, dialect), hashes(pairing.target));
            let found =
                |hunk: &Hunk| match found_at(hunk, &porter, Locator { pairing: &newer, dialect }) {
                    // The old code may stand where no pairing expects it.
                    Found::Nothing
                        if occurrences(
                            &theirs,
                            &own[hunk.old.widened(CONTEXT, old.span()).range()],
                        ) > 0 =>
                    {
                        Found::OtherCode(pairing.target.span())
                    }
                    found => found,
                };
            let hunks = hunks.iter().filter(|hunk| !porter.is_only_dialect(hunk));
            let hunks = Vec::from_iter(hunks.map(|hunk| (*hunk, found(hunk))));
            let patched = patches(&porter, &hunks).and_then(|all| match all.is_empty() {
                true => draft.now.clone(),
                false => self.reread(draft.now.as_ref()?, Patch::applied(&all)),
            });
            Verdict {
                step,
                draft: (*draft).clone(),
                hunks,
                is_certain: false,
                patched: patched.map(Some),
            }
        }))
    }
}

/// The outermost function that a hunk starts inside of, and its name.
fn function_of(old: Version, hunk: &Hunk) -> Option<(Span, Option<usize>)> {
    let function = old.corpus.definitions_around(old.at_least_a_token(hunk.old).start()).last()?;
    (function.span.start() < hunk.old.start()).then_some((function.span, function.name))
}

/// A function gets all of its hunks or none, and so does a conditional of the preprocessor.
fn patches(porter: &Porter, hunks: &[(Hunk, Found)]) -> Option<Vec<Patch>> {
    let lacking = hunks.iter().filter(|(_, found)| matches!(found, Found::OldCode(_)));
    let lacking: Vec<_> =
        lacking.map(|(hunk, _)| porter.locator.locate(hunk)).collect::<Option<_>>()?;
    let &Diff { old, new, .. } = porter.diff;
    let depth = |version: Version, code: Span| {
        let count =
            |word: &str| code.range().filter(|&at| version.text(at).starts_with(word)).count();
        count("#if") as isize - count("#endif") as isize
    };
    let lost =
        hunks.iter().filter(|(_, found)| !matches!(found, Found::OldCode(_) | Found::NewCode));
    let is_split = lost
        .cartesian_product(&lacking)
        .any(|((hunk, _), one)| porter.diff.are_in_one_function(hunk, &one.hunk));
    let opened: isize =
        lacking.iter().map(|one| depth(new, one.hunk.new) - depth(old, one.hunk.old)).sum();
    (!is_split && opened == 0).then_some(())?;
    let mut patches: Vec<Patch> =
        porter.edits(&lacking).map(|edit| porter.patch(edit)).collect::<Option<_>>()?;
    patches.sort_by_key(|patch| (patch.lines.start, patch.lines.end));
    patches.iter().tuple_windows().all(|(one, next)| !one.runs_into(next)).then_some(patches)
}
