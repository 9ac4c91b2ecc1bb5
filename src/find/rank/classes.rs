//! Finds the classes that a family has copied.

use std::sync::OnceLock;

use crate::corpus::{Corpus, File, Punctuation, Span};
use crate::find::clones::CloneGroup;
use crate::matching::Class;

const LONGEST_HEADER: usize = 100;
/// A family is named for a class if it has this much of that, and the class has this much of it.
const COPIED_PERCENT: usize = 50;

/// For each file, its outermost classes with the positions of their names. Most files are never asked.
pub(super) struct Classes<'a>(&'a Corpus, Vec<OnceLock<Vec<(Span, usize)>>>);

impl<'a> Classes<'a> {
    pub fn of(corpus: &'a Corpus) -> Classes<'a> {
        Classes(corpus, vec![OnceLock::new(); corpus.files.len()])
    }

    /// The name of the class that each region of the first group is in, if all of those were copied.
    pub fn copied_by(&self, groups: &[&CloneGroup]) -> Option<Vec<&'a str>> {
        let corpus = self.0;
        let copied = Span::union(
            groups.iter().flat_map(|group| group.members()).map(|member| member.span).collect(),
        );
        let class_of = |region: Span| {
            let id = corpus.file_id(region.start());
            let (file, classes) = (&corpus.files[id.0], &self.1[id.0]);
            let classes = classes.get_or_init(|| classes_in(corpus, file));
            let &(class, name) = classes.iter().max_by_key(|(class, _)| class.overlap(region))?;
            let within = |span: Span| {
                span.overlapping(&copied).iter().map(|own| own.overlap(span)).sum::<usize>()
            };
            let functions =
                corpus.outermost_definitions(file).filter(|one| class.contains(one.span));
            let is_copied = 100 * within(class)
                >= COPIED_PERCENT * class.len().max(within(file.span))
                && functions.filter(|one| 2 * within(one.span) >= one.span.len()).count() > 1;
            is_copied.then_some(name)
        };
        let mut names =
            groups[0].members().map(|member| class_of(member.span)).collect::<Option<Vec<_>>>()?;
        names.dedup();
        (names.len() > 1).then(|| names.into_iter().map(|at| corpus.written_at(at)).collect())
    }
}

fn classes_in(corpus: &Corpus, file: &File) -> Vec<(Span, usize)> {
    let (mut classes, mut at) = (Vec::new(), file.span.start());
    let mut functions = corpus.outermost_definitions(file).peekable();
    while at < file.span.end() {
        if let Some(function) = functions.next_if(|one| one.span.start() <= at) {
            at = at.max(function.span.end());
            continue;
        }
        let is_header = !corpus.symbols[at].is_parameter()
            && file.language.uses().introduces_owner(corpus.text_at(at));
        let class = is_header.then(|| class_at(corpus, Span::new(at, file.span.end()))).flatten();
        at = class.map_or(at + 1, |(span, _)| span.end());
        classes.extend(class);
    }
    classes
}

/// The class whose keyword starts `rest`. In `impl<T> Show for Cart<T>`, the name is `Cart`.
fn class_at(corpus: &Corpus, rest: Span) -> Option<(Span, usize)> {
    let text = |at: usize| corpus.text_at(at);
    let body =
        rest.range().take(LONGEST_HEADER).find(|&at| matches!(text(at), "{" | "<indent>" | ";"))?;
    let mut angles = 0;
    let mut is_name = |&at: &usize| {
        angles += isize::from(text(at) == "<") - text(at).matches('>').count() as isize;
        angles == 0 && corpus.symbols[at].class() == Class::Name
    };
    let after = (rest.start()..body).rfind(|&at| text(at) == "for").unwrap_or(rest.start());
    let name = (after..body).find(&mut is_name).filter(|_| text(body) != ";")?;
    let mut depth = 0;
    let closes = |&at: &usize| {
        depth += match corpus.punctuation_at(at) {
            Punctuation::Opener => 1,
            Punctuation::Closer => -1,
            _ => 0,
        };
        depth == 0
    };
    let end = (body..rest.end()).find(closes).map_or(rest.end(), |last| last + 1);
    Some((Span::new(rest.start(), end), name))
}
