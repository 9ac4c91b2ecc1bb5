//! The brackets and statements of one function, as far as its tokens show them.

use crate::corpus::{Corpus, Punctuation, Span};
use crate::matching::Class;
use crate::syntax::{Marks, Role};

/// Siblings are the tokens of one statement that lie in the same bracket. A bracket counts as its opener.
#[derive(Clone, Copy)]
struct Links {
    /// The other end of a bracket, else the token itself.
    partner: u32,
    parent: Option<u32>,
    /// The first sibling, and the last token of the last.
    head: u32,
    tail: u32,
}

pub(super) struct Nesting<'a> {
    pub corpus: &'a Corpus,
    pub span: Span,
    links: Vec<Links>,
}

/// Markup in parentheses and the body of a match arm are marked as statements, but are part of one.
fn starts_anew(corpus: &Corpus, at: usize, parent: Option<u32>) -> bool {
    let is_in_block = |it: u32| matches!(corpus.text_at(it as usize), "{" | "<indent>");
    parent.is_some_and(is_in_block)
        && corpus.text_at(at - 1) != "=>"
        && (corpus.marks[at].intersects(Marks::STATEMENT_START)
            || corpus.marks[at - 1].intersects(Marks::STATEMENT_END) && corpus.text_at(at) != "{")
}

impl<'a> Nesting<'a> {
    pub fn of(corpus: &'a Corpus, span: Span) -> Nesting<'a> {
        let (first, mut links) = (span.start(), Vec::<Links>::with_capacity(span.len()));
        let (mut parent, mut head) = (None::<u32>, None);
        for at in span.range() {
            let (own, punctuation) = (at as u32, corpus.punctuation_at(at));
            let mut link = Links { partner: own, parent, head: own, tail: own };
            if let Some(opener) = parent.filter(|_| punctuation == Punctuation::Closer) {
                link = links[opener as usize - first];
                links[opener as usize - first].partner = own;
            } else if !starts_anew(corpus, at, parent) {
                link.head = head.unwrap_or(own);
            }
            links.push(link);
            links[link.head as usize - first].tail = own;
            (parent, head) = match punctuation {
                Punctuation::Opener => (Some(own), None),
                _ => (link.parent, Some(link.head)),
            };
        }
        Nesting { corpus, span, links }
    }

    fn links(&self, at: usize) -> Links {
        self.links[at - self.span.start()]
    }

    /// Empty outside the function.
    pub fn text(&self, at: usize) -> &'a str {
        if self.span.range().contains(&at) { self.corpus.text_at(at) } else { "" }
    }

    pub fn before(&self, at: usize) -> &'a str {
        self.text(at.wrapping_sub(1))
    }

    pub fn is_name(&self, at: usize) -> bool {
        self.span.range().contains(&at) && self.corpus.symbols[at].class() == Class::Name
    }

    pub fn has_role(&self, at: usize, role: Role) -> bool {
        self.span.range().contains(&at) && self.corpus.marks[at].role() == role
    }

    /// Whether an operand ends right before a token, in the same statement.
    pub fn follows_value(&self, at: usize) -> bool {
        self.head(at) != at
            && (self.corpus.symbols[at - 1].is_parameter()
                || self.corpus.punctuation_at(at - 1) == Punctuation::Closer
                || matches!(self.before(at), "this" | "self" | "?" | "true" | "false"))
    }

    pub fn partner(&self, at: usize) -> usize {
        self.links(at).partner as usize
    }

    pub fn parent(&self, at: usize) -> Option<usize> {
        self.links(at).parent.map(|parent| parent as usize)
    }

    pub fn parent_text(&self, at: usize) -> &'a str {
        self.parent(at).map_or("", |parent| self.text(parent))
    }

    pub fn head(&self, at: usize) -> usize {
        self.links(at).head as usize
    }

    /// Where a token's siblings end.
    pub fn end(&self, at: usize) -> usize {
        self.links(self.head(at)).tail as usize + 1
    }

    /// A token and its later siblings.
    pub fn onward(&self, at: usize) -> impl Iterator<Item = usize> {
        let end = self.end(at);
        let next = move |&at: &usize| Some(self.partner(at).max(at) + 1).filter(|&it| it < end);
        std::iter::successors(Some(at), next)
    }

    /// Its earlier siblings, the nearest first.
    pub fn backward(&self, at: usize) -> impl Iterator<Item = usize> {
        let head = self.head(at);
        let next = move |&at: &usize| (at > head).then(|| self.partner(at - 1).min(at - 1));
        std::iter::successors(next(&at), next)
    }

    /// The first of a token and its later siblings that `is_sought`, else their end.
    pub fn find(&self, at: usize, is_sought: impl Fn(&str) -> bool) -> usize {
        self.onward(at).find(|&at| is_sought(self.text(at))).unwrap_or_else(|| self.end(at))
    }

    /// Where one item of a list ends. The commas of `Map<K, V>` end none.
    pub fn item_end(&self, at: usize) -> usize {
        let mut angles = 0usize;
        let ends = |&at: &usize| {
            match self.text(at) {
                "<" if self.is_name(at - 1) && self.before(at).starts_with(char::is_uppercase) => {
                    angles += 1
                }
                text @ (">" | ">>" | ">>>") => angles = angles.saturating_sub(text.len()),
                _ => {}
            }
            self.text(at) == ";" || (self.text(at) == "," && angles == 0)
        };
        self.onward(at).skip(1).find(ends).unwrap_or_else(|| self.end(at))
    }

    /// A token, and then the brackets that it is in.
    pub fn upward(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(at), |&at| self.parent(at))
    }

    /// Whether it opens statements, and not a table.
    pub fn is_block(&self, opener: usize) -> bool {
        let first = self.corpus.marks[opener + 1..self.span.end().max(opener + 1)].first();
        matches!(self.text(opener), "{" | "<indent>")
            && first.is_some_and(|marks| {
                marks.intersects(Marks::STATEMENT_START) || opener + 1 == self.partner(opener)
            })
            || self.text(opener + 1) == "case"
    }

    /// The token or the bracket around it that lies right in a block.
    pub fn in_statement(&self, at: usize) -> usize {
        let is_in_block = |&at: &usize| self.parent(at).is_none_or(|parent| self.is_block(parent));
        self.upward(at).find(is_in_block).unwrap_or(at)
    }

    /// The longest run of whole statements in a region.
    pub fn statements_in(&self, region: Span) -> Span {
        let (mut longest, mut run, mut at) = (Span::default(), Span::default(), region.start());
        while at < region.end() {
            let is_whole = self.head(at) == at
                && self.corpus.marks[at].intersects(Marks::STATEMENT_START)
                && self.end(at) <= region.end()
                && !matches!(self.text(at), "case" | "default");
            if is_whole {
                run = Span::new(if run.end() == at { run.start() } else { at }, self.end(at));
                longest = if run.len() > longest.len() { run } else { longest };
            }
            at = if is_whole { run.end() } else { at + 1 };
        }
        longest
    }

    pub fn block_end(&self, at: usize) -> usize {
        let opener = self.parent(self.in_statement(at));
        opener.map(|opener| self.partner(opener)).filter(|&end| end > at).unwrap_or(self.span.end())
    }
}
