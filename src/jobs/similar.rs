//! Lists the functions that are most like one, or like a description.

use std::collections::BTreeSet;
use std::iter::repeat;

use rayon::prelude::*;

use super::Tree;
use crate::Error;
use crate::corpus::{
    Corpus, FileLines, Loaded, Scanned, Span, Workspace, load_file, load_fragment,
};
use crate::find::index::profiles;
use crate::find::similar::{Profile, Ranking, Rarity, functions};
use crate::source::{Entry, path_text, real_path};
use crate::syntax::Language;

pub(crate) const USUAL_SIMILAR: usize = 10;
const MOST_SHARED: usize = 5;

/// Some function has a word of any description. Below this, that is all that it has.
const LEAST_SHARE_OF_WORDS: f32 = 0.4;

/// The answer to a query.
pub(crate) struct Resemblance {
    /// The function that was asked about, if it is one of a file.
    pub sought: Option<Span>,
    /// The likest first.
    pub alike: Vec<Alike>,
    /// How many functions were ranked.
    pub among: usize,
}

pub(crate) struct Alike {
    pub function: Span,
    pub score: f32,
    pub shared: Vec<String>,
    pub percent_of_shapes: Option<usize>,
}

struct Query {
    profile: Profile,
    /// `None` asks in all.
    language: Option<&'static Language>,
    /// The file that holds the sought function.
    home: Option<Loaded>,
}

#[derive(Clone, Copy)]
pub(crate) enum Sought<'a> {
    /// The function at a place that the user names. Its file need not be one that is scanned.
    Place(&'a FileLines),
    /// The function on a line of a file of the tree, as an editor has it.
    Line(&'a str, u32),
    /// Code that is yet to be written, or a description of it, or both.
    Plan { code: &'a str, language: Option<&'static Language>, description: &'a str },
}

impl Query {
    fn of(workspace: Workspace, tree: &Tree, sought: Sought) -> Result<Query, Error> {
        match sought {
            Sought::Place(place) => {
                let remedy = "give a line of a function too, as in --similar FILE:LINE";
                let line =
                    place.first_line().ok_or_else(|| Error::at("use", &place.path, remedy))?;
                let mut file = load_file(workspace, &place.path, None)?;
                if let Ok(whole) = real_path(workspace.folder.join(&place.path)) {
                    file.path =
                        path_text(&pathdiff::diff_paths(&whole, &tree.scope.root).unwrap_or(whole));
                }
                Query::for_line(file, line)
            }
            Sought::Line(path, line) => {
                let mut own = tree.entries(workspace);
                own.retain(|entry| entry.path == path);
                let file = tree.loader(workspace)?.load(own, &mut Vec::new())?.pop();
                Query::for_line(
                    file.ok_or_else(|| Error::at("use", path.as_ref(), "it is not scanned"))?,
                    line,
                )
            }
            Sought::Plan { code, language, description } => {
                Query::for_plan(code, language, description)
            }
        }
    }

    fn for_line(file: Loaded, line: u32) -> Result<Query, Error> {
        let alone = Corpus::of(vec![file.clone()])?;
        let own = &alone.files[0];
        let around = functions(&alone, own).filter(|one| own.lines(one.span).contains(&line));
        let Some(function) = around.last() else {
            let problem = format!("line {line} is in no function that has a name and a body");
            return Err(Error::at("use", file.path.as_ref(), problem));
        };
        let profile = Profile::of(&alone, function.span, function.name);
        Ok(Query { profile, language: Some(file.language), home: Some(file) })
    }

    fn for_plan(
        code: &str,
        language: Option<&'static Language>,
        description: &str,
    ) -> Result<Query, Error> {
        let snippet = language.map(|language| load_fragment("", code, language)).transpose()?;
        let alone = Corpus::of(Vec::from_iter(snippet.map(|(file, _)| file)))?;
        let written = alone.files.first().filter(|file| !code.is_empty() && !file.span.is_empty());
        let profile = written.map(|file| Profile::of_snippet(&alone, file)).unwrap_or_default();
        let profile = profile.described_as(description);
        if !profile.has_words() {
            return Err(Error::new(
                "there is no word to look for; give a function, its signature, or a description",
            ));
        }
        Ok(Query { profile, language, home: None })
    }
}

pub(super) fn similar(
    workspace: Workspace,
    tree: &Tree,
    sought: Sought,
    most: usize,
) -> Result<(Scanned, Resemblance), Error> {
    let Query { profile, language, home } = Query::of(workspace, tree, sought)?;
    let (loader, mut skipped) = (tree.loader(workspace)?, tree.listing.skipped.clone());
    let mut entries = tree.entries(workspace);
    entries.retain(|entry| {
        language.is_none_or(|own| own.language_set() == entry.language.language_set())
    });
    let files = profiles(&loader, &entries, &mut skipped)?;
    let files = entries.iter().zip(&files);
    let files = Vec::from_iter(files.filter_map(|(entry, file)| Some((entry, file.as_ref()?))));
    let all = files.iter().flat_map(|&(entry, file)| repeat(entry).zip(&file.functions));

    workspace.progress.start("ranking", 0);
    let rarity = Rarity::among(all.clone().map(|(_, one)| one));
    let ranking = Ranking::new(&rarity, &profile);
    let is_home = |entry: &Entry| home.as_ref().is_some_and(|home| home.path == entry.path);
    let is_wanted = |(entry, one): &(&Entry, &Profile)| {
        !(one.is_test && workspace.options.selection.skip_tests
            || is_home(entry) && one.overlaps(&profile))
    };
    let candidates = Vec::from_iter(all.filter(is_wanted));
    let mut best: Vec<_> =
        candidates.par_iter().map(|&(entry, one)| (ranking.score(one), entry, one)).collect();
    best.retain(|(score, ..)| *score > 0.0);
    best.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.path.cmp(&b.1.path)));
    best.truncate(most);
    if let Sought::Plan { code: "", .. } = sought {
        best.retain(|(_, _, one)| ranking.share_of_words(one) >= LEAST_SHARE_OF_WORDS);
    }

    let chosen = BTreeSet::from_iter(best.iter().map(|(_, entry, _)| &entry.path));
    let (mut to_read, mut unread) = (Vec::new(), Vec::new());
    for &(entry, file) in files.iter().filter(|(entry, _)| !is_home(entry)) {
        match chosen.contains(&entry.path) {
            true => to_read.push(entry.clone()),
            false => unread.push(Loaded::unread(entry, entry.language, file.lines, file.tokens)),
        }
    }
    let read = loader.load(to_read, &mut skipped)?;
    let loaded = read.into_iter().chain(unread).chain(home.clone());
    let corpus = Corpus::of(loaded.collect())?;

    let describe = |&(score, entry, one): &(f32, &Entry, &Profile)| {
        let function = one.span_in(corpus.file_named(&entry.path)?)?;
        let shared = ranking.shared(&corpus, function, MOST_SHARED).into_iter().map(String::from);
        Some(Alike {
            function,
            score,
            shared: shared.collect(),
            percent_of_shapes: ranking.percent_of_shapes(one),
        })
    };
    let answer = Resemblance {
        sought: home.as_ref().and_then(|home| profile.span_in(corpus.file_named(&home.path)?)),
        alike: best.par_iter().filter_map(describe).collect(),
        among: candidates.len(),
    };
    Ok((tree.scanned(workspace, corpus, skipped)?, answer))
}
